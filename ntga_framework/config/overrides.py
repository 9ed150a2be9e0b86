"""Reads `key=value` arguments in Hydra's grammar, but paths and names as typed, and expands a sweep."""

import itertools
import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString
from hydra.errors import HydraException

from ntga_framework.system.errors import ConfigError

MAX_JOBS = 100_000

_PATHS = ("hydra.run.dir", "hydra.sweep.dir", "hydra.sweep.subdir", "hydra.output_subdir", "tracking.uri")
_NAMES = ("tracking.experiment", "initial")
"""Unlike the paths, these can be swept."""
_NOT_TEXT = re.compile(r"[{'\"]|(range|choice|glob|interval|sort|shuffle|tag|int|float|str|bool)\(")
_ITEM = re.compile(r"""\s*('[^']*'|"[^"]*")\s*(?=[,\]])|(\$\{[^}]*\}|[^\[\],])+""")


class Setting(NamedTuple):
    key: str
    value: object
    line: str
    """As Hydra takes it."""
    text: object = None
    """The value as it was typed, for a parameter that is text."""

    @property
    def is_hydras(self) -> bool:
        return bool(re.match(r"hydra\b", self.key))


Axes = dict[str, list[Setting]]
"""The values that each key takes: one, or those of a sweep."""


def read(lines: Iterable[str], parser: OverridesParser | None = None, sweep: bool = False) -> Axes:
    """Parses overrides. Of two with the same key, the later counts."""
    parser = parser or OverridesParser.create()
    return {settings[0].key: settings for settings in (_settings(line, parser, sweep) for line in lines)}


def _settings(line: str, parser: OverridesParser, sweep: bool) -> list[Setting]:
    """Reads a line twice: as it stands, and with each of its values in quotes."""
    key, equals, value = line.partition("=")
    if not equals and not line.startswith("~"):
        raise ConfigError(f"'{line}' is not key=value. Put an argument that holds spaces in quotes.")
    is_path, is_name = key.lstrip("+") in _PATHS, key.lstrip("+") in _NAMES
    if is_path or (is_name and not (sweep and "," in value)):
        quoted = value if value == "null" and key != "tracking.experiment" else _quote(value)
    elif value.startswith("["):
        quoted = _ITEM.sub(lambda item: _quote(item[0].strip()), value)
    else:
        items = map(str.strip, value.split(",") if sweep else [value])
        quoted = ",".join(item if item == "null" else _quote(item) for item in items)
        quoted = value if _NOT_TEXT.match(value) else quoted
    readings = []
    for attempt in dict.fromkeys([line, key + equals + quoted]):
        try:
            readings.append(_each(parser.parse_overrides([attempt])[0], parser))
        except HydraException as error:
            cause = str(error).splitlines()[0]
    if not readings:
        raise ConfigError(
            f"'{line}' cannot be read: {cause}. Unusual text needs inner quotes, as in \"{key}='a, b'\"."
        )
    plain, typed = readings[0], readings[-1]
    if len(plain) != len(typed):
        return typed if is_path or is_name else plain
    pairs = zip(plain, typed, strict=True)
    if is_path or is_name:
        return [each if each.value == text.value else text for each, text in pairs]
    return [each._replace(text=text.value) for each, text in pairs]


def _each(override: Override, parser: OverridesParser) -> list[Setting]:
    key, line = override.get_key_element(), override.input_line or ""
    if not override.is_sweep_override():
        return [Setting(key.lstrip("+~"), override.value(), line)]
    if not override.is_discrete_sweep():
        raise ConfigError(f"'{line}' does not list its values. Use a,b,c or range(...).")
    try:
        values = list(itertools.islice(override.sweep_string_iterator(), MAX_JOBS + 1))
    except (HydraException, ValueError) as error:
        raise ConfigError(f"'{line}' cannot be swept: {error}.") from error
    if not 0 < len(values) <= MAX_JOBS:
        raise ConfigError(f"'{line}' must give between 1 and {MAX_JOBS:,} values.")
    if override.is_range_sweep():  # 0.6, not 0.6000000000000001
        values = [str(float(f"{float(value):.12g}")) if "." in value else value for value in values]
    return [_each(parser.parse_override(f"{key}={value}"), parser)[0] for value in values]


def _quote(text: str) -> str:
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return text if not text or is_quoted else QuotedString(text, Quote.single).with_quotes()


def expand(axes: Axes) -> list[tuple[Setting, ...]]:
    """Every combination, the last key changing fastest."""
    jobs = math.prod(map(len, axes.values()))
    if jobs > MAX_JOBS:
        raise ConfigError(f"The sweep has {jobs:,} jobs; at most {MAX_JOBS:,} are accepted. Split it up.")
    return list(itertools.product(*axes.values()))


def first(axes: Axes) -> list[Setting]:
    return [settings[0] for settings in axes.values()]


def single(axes: Axes) -> list[Setting]:
    """The settings of one run. Refuses a sweep."""
    for key, settings in axes.items():
        if len(settings) > 1:
            raise ConfigError(
                f"{key} has {len(settings):,} values. To sweep over them, run with -m; "
                "for a number, write it like 0.5 or 1000000; "
                f"for a list, write '{key}=[a,b]'; for text with a comma, \"{key}='a,b'\"."
            )
    return first(axes)


def nested(key: str, value: object) -> dict[str, object]:
    """A dotted key and its value as nested mappings."""
    head, dot, rest = key.partition(".")
    return {head: nested(rest, value) if dot else value}
