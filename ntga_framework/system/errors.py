"""Errors that a user can mend. The command line prints them without a traceback."""

import difflib
from collections.abc import Iterable


class NtgaError(Exception):
    """A fault whose message names the cause, the place and the fix."""


class ConfigError(NtgaError, ValueError):
    """An unknown name, a value out of range, or components that do not fit together."""


class InputError(NtgaError, ValueError):
    """A file or array that cannot be read as what it should be."""


class PluginError(NtgaError):
    """A plugin that does not load or that breaks its interface."""


class EvaluationError(NtgaError):
    """A function failed on a solution, or gave a value that cannot be used.

    If the function raised an exception, this is also an instance of that exception's class.

    Attributes:
        solution: What the function was given.
        result: The `Result` of the search up to then, or None if nothing had been evaluated.
    """

    solution: object = None
    result: object = None


def unknown(what: str, name: object, known: Iterable[str]) -> ConfigError:
    """The error for a name that does not exist, with the nearest one that does."""
    choices = sorted(known)
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(str(name).lower(), by_lower, n=1)
    hint = f" Did you mean '{by_lower[nearest[0]]}'?" if nearest else ""
    return ConfigError(f"Unknown {what} '{name}'.{hint} Choices: {', '.join(choices) or 'none'}.")


def require_range(key: str, value: float, low: float, high: float | None = None) -> None:
    """Refuses a value outside [low, high], NaN included."""
    if not (value >= low and (high is None or value <= high)):
        limits = f"at least {low:,}" if high is None else f"between {low:,} and {high:,}"
        raise ConfigError(f"{key} must be {limits}, not {value}.")
