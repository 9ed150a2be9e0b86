"""Reads `key=value` arguments in Hydra's grammar, and expands a sweep into its jobs."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple, cast

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString
from hydra.errors import HydraException

from ntga_framework.system.errors import ConfigError

MAX_JOBS = 100_000

_TEXT_KEYS = ("hydra.run.dir", "hydra.sweep.dir", "hydra.sweep.subdir", "tracking.uri", "tracking.experiment")
_SWEEP_CALL = re.compile(r"(range|choice|glob|interval|sort|shuffle|tag|int|float|str|bool)\(")


class Setting(NamedTuple):
    key: str
    value: Any
    line: str
    """As Hydra takes it."""


Axes = dict[str, list[Setting]]
"""The values that each key takes: one, or those of a sweep."""


def read(lines: Iterable[str], options: Mapping[str, list[str]], sweep: bool = False) -> Axes:
    """Parses overrides. Of two with the same key, the later counts. `glob` picks from a group's `options`."""
    loader = SimpleNamespace(get_group_options=lambda group, **_: options.get(group, []))
    parser = OverridesParser.create(config_loader=cast(ConfigLoader, loader))
    axes: Axes = {}
    for line in lines:
        override = _parse(line, parser, sweep)
        key = override.key_or_group
        if override.is_delete() or override.package is not None:
            raise ConfigError(f"'{line}' cannot remove or move a key. Give it a value, as in {key}=VALUE.")
        overrides = [override]
        if override.is_sweep_override():
            overrides = [parser.parse_override(f"{key}={value}") for value in _swept(override)]
        # Only Hydra's own keys need a plus sign to be added.
        axes[key] = [Setting(key, one.value(), _line(one)) for one in overrides]
    return axes


def _line(override: Override) -> str:
    line = override.input_line or ""
    return line if override.is_hydra_override() else line.lstrip("+")


def _swept(override: Override) -> list[str]:
    if not override.is_discrete_sweep():
        raise ConfigError(f"'{override.input_line}' does not list its values. Use a,b,c or range(...).")
    try:
        values = list(itertools.islice(override.sweep_string_iterator(), MAX_JOBS + 1))
    except (HydraException, ValueError) as error:
        raise ConfigError(f"'{override.input_line}' cannot be swept: {error}.") from error
    if not 0 < len(values) <= MAX_JOBS:
        raise ConfigError(f"'{override.input_line}' must give between 1 and {MAX_JOBS:,} values.")
    if override.is_range_sweep():  # 0.6, not 0.6000000000000001
        return [str(float(f"{float(value):.12g}")) if "." in value else value for value in values]
    return values


def _parse(line: str, parser: OverridesParser, sweep: bool) -> Override:
    """Where the grammar would refuse or misread a path, takes it as it was typed."""
    key, equals, value = line.partition("=")
    if not equals and not line.startswith("~"):
        raise ConfigError(f"'{line}' is not key=value. Put an argument that holds spaces in quotes.")
    attempts = [line]
    as_text = f"{key}={_quote(value)}"
    if key.lstrip("+") in _TEXT_KEYS:
        swept = sweep and key == "tracking.experiment" and "," in value
        attempts = [line, as_text] if swept or line == "tracking.uri=null" else [as_text]
    elif value.startswith("["):
        attempts.append(f"{key}=" + re.sub(r"[^\[\],]+", lambda item: _quote(item[0].strip()), value))
    elif not value.startswith(("{", "'", '"')) and not _SWEEP_CALL.match(value):
        attempts.append(f"{key}={','.join(map(_quote, value.split(',')))}" if sweep else as_text)
    for attempt in attempts:
        try:
            return parser.parse_overrides([attempt])[0]
        except HydraException as error:
            cause = str(error).splitlines()[0]
    raise ConfigError(
        f"'{line}' cannot be read: {cause}. Unusual text needs inner quotes, as in \"{key}='a, b'\"."
    )


def _is_quoted(text: str) -> bool:
    return len(text) > 1 and text[0] == text[-1] and text[0] in "'\""


def _quote(text: str) -> str:
    return text if not text or _is_quoted(text) else QuotedString(text, Quote.single).with_quotes()


def expand(axes: Mapping[str, list[Setting]]) -> list[tuple[Setting, ...]]:
    """Every combination, the last key changing fastest."""
    jobs = math.prod(map(len, axes.values()))
    if jobs > MAX_JOBS:
        raise ConfigError(f"The sweep has {jobs:,} jobs; at most {MAX_JOBS:,} are accepted. Split it up.")
    return list(itertools.product(*axes.values()))


def single(axes: Axes) -> list[Setting]:
    """The settings of one run. Refuses a sweep."""
    for key, settings in axes.items():
        if len(settings) > 1:
            raise ConfigError(
                f"{key} has {len(settings):,} values. To sweep over them, run with -m; "
                "for a number, write it like 0.5 or 1000000; "
                f"for a list, write '{key}=[a,b]'; for text with a comma, \"{key}='a,b'\"."
            )
    return [settings[0] for settings in axes.values()]
