"""How people write one number."""

import re

_BLANKS = frozenset({"", "-", "--", "\u2013", "\u2014"})
_NOT_FINITE = frozenset({"nan", "inf", "infinity", "\u221e", "na", "n/a", "#n/a", "null", "none"})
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
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d+)?)", re.ASCII)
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


def minutes(cell: str) -> float | None:
    """The length of a duration written as h:mm:ss."""
    match = _DURATION.fullmatch(cell)
    return None if match is None else 60 * int(match[1]) + int(match[2]) + float(match[3]) / 60


def is_number(cell: str) -> bool:
    return plain(cell, ".") is not None or plain(cell, ",") is not None or minutes(cell) is not None


def is_blank(cell: str) -> bool:
    return cell in _BLANKS


def is_filler(cell: str) -> bool:
    """Whether the cell is one of the things that people put on a diagonal in place of a number."""
    return is_blank(cell) or cell.lower().lstrip("+-") in _NOT_FINITE or cell.lower() in _MARKERS


def is_void(cell: str) -> bool:
    """A filler or a zero."""
    return is_filler(cell) or float(plain(cell, ".") or plain(cell, ",") or minutes(cell) != 0) == 0


def is_word(cell: str) -> bool:
    return not is_filler(cell) and not is_number(cell)


def complaint(cell: str) -> str:
    """Why a cell is no number, and what to do, to follow its quoted text."""
    if cell.lower().lstrip("+-") in _NOT_FINITE:
        return "is not a finite number. Every value must be one; give a forbidden edge a large cost."
    if re.fullmatch(r"\d+:\d\d", cell):
        return "may be hours and minutes or minutes and seconds. Write a plain number, or h:mm:ss."
    if _DATE.fullmatch(cell):
        return "is a date, not a number. Format the cell as a number and type the value again."
    return "is not a number. Write a plain number, without a unit or other text."
