"""Runs in a worker that shares the calls of a user's function. It imports little, to start at once."""

import copy
import signal
from collections.abc import Callable

_held: list[Callable[[object], object]] = []


def hold(function: Callable[[object], object]) -> None:
    """Keeps the function, so that its data is sent once. Ctrl-C is for the main process to deal with."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _held.append(function)


def call(argument: object) -> object:
    try:
        return _held[0](argument)
    except Exception as error:
        try:
            copy.copy(error)
        except Exception:  # the main process could not rebuild it either, and would lose its message
            raise RuntimeError(f"{type(error).__name__}: {error}") from error
        raise
