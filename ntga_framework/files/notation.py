"""How people write one number, and one heading."""

import math
import re

_BLANKS = frozenset({"", "-", "--", "\u2013", "\u2014"})
_NOT_FINITE = frozenset({"nan", "inf", "infinity", "\u221e", "na", "n/a", "#n/a", "null", "none"})
_CLOSED = frozenset({"inf", "+inf", "infinity", "+infinity", "\u221e", "closed"})
_MARKERS = frozenset({"x", "\u00d7", "*", "/", "\\", "."})
_SPACES = " '\u2019\u00a0\u202f\u2009"
_AS_ASCII = {0x2212: "-"} | {0xFEE0 + ord(letter): letter for letter in "0123456789+-."}  # minus, full width
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?P<group>[{other}{_SPACES}])\d{{3}}(?:(?P=group)\d{{3}})*)"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_SPELLINGS = {
    "seconds": "s sec secs second seconds",
    "minutes": "min mins minute minutes minuten",
    "hours": "h hr hrs hour hours std",
    "days": "day days",
    "metres": "m metre metres meter meters",
    "km": "km kms kilometre kilometres kilometer kilometers",
    "feet": "ft feet",
    "miles": "mi mile miles",
    "EUR": "\u20ac eur euro",
    "USD": "$ usd",
    "GBP": "\u00a3 gbp",
    "PLN": "z\u0142 pln",
    "JPY": "\u00a5 jpy",
    "CHF": "chf",
    "litres": "l litres liters",
    "kg": "kg",
    "kWh": "kwh",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
SECONDS = {"seconds": 1, "minutes": 60, "metres": 60, "hours": 3600, "days": 86400}
"""The length of each unit of time. Among times, `m` is minutes."""

_SIGNS = "[$\u20ac\u00a3\u00a5]"
_QUANTITY = re.compile(rf"({_SIGNS})?\s*([-+]?[\d.,][\d.,{_SPACES}]*?)\s*([^\W\d_]+|{_SIGNS})?\.?")
_CLOCK = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)
_SPOKEN = re.compile(
    r"(pt?)?(?:(\d+) ?d(?:ays?)?,? ?t?)?(?:(\d+) ?(?:h|hrs?|hours?|std)\.?,? ?)?"
    r"(?:(\d+) ?(?:m|mins?|minutes?|(?<=h\d\d)$)\.?,? ?)?(?:(\d+(?:\.\d+)?) ?(?:s|secs?|seconds?))?",
    re.ASCII | re.IGNORECASE,
)
_LONGEST = 60
_AXES = {
    **dict.fromkeys(("x", "xcoord", "easting"), "x"),
    **dict.fromkeys(("y", "ycoord", "northing"), "y"),
    **dict.fromkeys(("z", "zcoord"), "z"),
    **dict.fromkeys(("lon", "lng", "long", "longitude"), "longitude"),
    **dict.fromkeys(("lat", "latitude"), "latitude"),
}
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b.*|\d{1,2}[-. ]+(?!min|sec|hrs|std|eur|usd|gbp)[a-z]{3}", re.I
)
TWO_WAYS = re.compile(r"[+\u2212-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
"""A number whose one mark may be a decimal mark or a thousands separator."""


def plain(cell: str, mark: str) -> str | None:
    """The number as Python writes it, if the cell is one when `mark` is the decimal mark."""
    cell = cell if cell.isascii() else cell.translate(_AS_ASCII)
    match = _FORMS[mark].fullmatch(cell)
    if match is None:
        return None
    return (cell.replace(match["group"], "") if match["group"] else cell).replace(mark, ".")


def unit(word: str) -> str | None:
    """The unit that a word spells. A capital letter alone is none: 2M is likelier a name."""
    return _UNITS.get(word if len(word) == 1 else word.lower())


def without_unit(cell: str) -> tuple[str, str | None]:
    """The number and the unit of a cell such as `12 km` or `$3.50`; else the cell and None."""
    match = _QUANTITY.fullmatch(cell) if len(cell) < _LONGEST else None
    found = unit((match[1] or "") + (match[3] or "")) if match else None
    return (match[2], found) if match and found else (cell, None)


def minutes(cell: str, clock: str | None = "h:mm") -> float | None:
    """The length of a duration such as `1:05:00` or `1 hour 5 mins`. `clock` says what `1:05` is."""
    if len(cell) >= _LONGEST:
        return None
    cell = " ".join(cell.split())
    if match := _CLOCK.fullmatch(cell):
        parts = match.groups()
        if not match[4] and clock != "h:mm":
            return None if clock is None else int(match[2]) + int(match[3]) / 60
    elif (match := _SPOKEN.fullmatch(cell)) and sum(map(bool, match.groups())) > 1:
        parts = match.groups()[1:]
    else:
        return None
    days, hours, whole, seconds = (float(part or 0) for part in parts)
    return 1440 * days + 60 * hours + whole + seconds / 60


def clock_in(heading: str) -> str | None:
    """What a heading such as `drive (h:mm)` says of its cells."""
    match = re.search(r"(?<![a-z])(?:(h+\]?:(?:mm|min))|m+:ss)(?![:a-z])", heading.lower()[:1000])
    return match and ("h:mm" if match[1] else "m:ss")


def value(cell: str) -> float:
    """A cell's number or NaN, good enough to judge a table's shape: the decimal mark is not yet known."""
    number = cell if cell.isdigit() and cell.isascii() else plain(cell, ".") or plain(cell, ",")
    if number is None:
        bare = without_unit(cell)[0]
        number = plain(bare, ".") or plain(bare, ",")
    duration = minutes(cell) if number is None else float(number)
    return math.nan if duration is None else duration


def as_cell(number: float) -> str:
    """A number as the text of a cell, whose point cannot be taken to part thousands."""
    return repr(number + 0) + "0" * bool(TWO_WAYS.fullmatch(repr(number)))


def is_number(cell: str) -> bool:
    return not math.isnan(value(cell))


def is_closed(cell: str) -> bool:
    return cell.lower() in _CLOSED


def is_blank(cell: str) -> bool:
    return cell in _BLANKS


def is_filler(cell: str) -> bool:
    """Whether the cell is one of the things that people put on a diagonal in place of a number."""
    lower = cell.lower()
    return is_blank(cell) or lower.lstrip("+-") in _NOT_FINITE or lower in _MARKERS or lower in _CLOSED


def is_void(cell: str) -> bool:
    """A filler or a zero."""
    return is_filler(cell) or value(cell) == 0


def is_word(cell: str) -> bool:
    return not is_filler(cell) and not is_number(cell)


def complaint(cell: str) -> str:
    """Why a cell is no number, and what to do, to follow its quoted text."""
    if cell.lower().lstrip("+-") in _NOT_FINITE:
        return "is not a finite number."
    if _DATE.fullmatch(cell):
        return "is a date, not a number. Format the cell as a number and type the value again."
    return "is not a number."


def words(heading: str) -> list[str]:
    """The words of a heading in lower case: `OriginID` and `origin_id` have the same."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())


def axis(heading: str) -> str | None:
    """The coordinate in a heading such as `X (km)` or `stop_lat`."""
    parts = words(heading)
    return next((_AXES[word] for word in parts[:2] if word in _AXES), None) if len(parts) <= 3 else None


def unit_in(heading: str) -> str | None:
    """The unit in a heading such as `length_m` or `Minutes by car`, but not in `min_distance`."""
    parts = words(heading)
    named = [word for word in parts[:-1] if len(word) > 3 or word == "km"] + parts[-1:]
    units = {unit(word) for word in named} - {None}
    return units.pop() if len(units) == 1 else None
