"""Splits a TSPLIB file into its keywords and its sections of numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ntga_framework.files import distances, notation
from ntga_framework.files.numbers import Numbers
from ntga_framework.files.options import Options
from ntga_framework.files.source import Source, quoted
from ntga_framework.system import limits

LAYOUTS = (
    "FULL_MATRIX",
    *(
        f"{half}_{diagonal}{run}"
        for run in ("ROW", "COL")
        for diagonal in ("", "DIAG_")
        for half in ("UPPER", "LOWER")
    ),
)
_CHOICES = {
    "TYPE": ("TSP", "ATSP", "SOP"),
    "EDGE_WEIGHT_TYPE": (*distances.TSPLIB, "EXPLICIT"),
    "EDGE_WEIGHT_FORMAT": (*LAYOUTS, "FUNCTION"),
    "NODE_COORD_TYPE": ("TWOD_COORDS", "THREED_COORDS", "NO_COORDS"),
    "DISPLAY_DATA_TYPE": ("COORD_DISPLAY", "TWOD_DISPLAY", "NO_DISPLAY"),
}
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "FIXED_EDGES_SECTION")
_KEYWORDS = {"NAME", "COMMENT", "DIMENSION", "EOF", *_CHOICES, *_SECTIONS}
_KEYWORD = re.compile(r"\s*([A-Za-z_]\w*)\s*(:?)\s*(.*)")
_SIGN = re.compile(
    r"^[ \t]*(DIMENSION[ \t]*:[ \t]*\d+[ \t]*$|TYPE[ \t]*:[ \t]*(A?TSP|CVRP|SOP|HCP|TOUR)\b"
    r"|EDGE_WEIGHT_(TYPE|SECTION)\b|NODE_COORD_SECTION\b)",
    re.IGNORECASE | re.MULTILINE,
)
_PIECE = re.compile(r"\S[^\n]{0,99999}\S*")
_SURPLUS = 1_000_000
"""So many numbers too many are still counted, for the message."""


class Entry(NamedTuple):
    line: int
    value: str


@dataclass
class Document:
    entries: dict[str, Entry] = field(default_factory=dict)
    """Every keyword, those that open sections included."""
    sections: dict[str, Numbers] = field(default_factory=dict)

    @property
    def size(self) -> int:
        """The DIMENSION, or the limit until it is known."""
        return int(self.get("DIMENSION") or limits.MAX_CITIES)

    def get(self, keyword: str) -> str | None:
        return self.entries[keyword].value if keyword in self.entries else None


def is_tsplib(content: str) -> bool:
    return _SIGN.search(content[:20_000]) is not None


def parse(content: str, source: Source, options: Options) -> Document:
    document, section, ended = Document(), None, False
    for line, text in _pieces(content):
        match = _KEYWORD.match(text)
        word, colon, rest = (match[1].upper(), match[2], match[3]) if match else ("", "", text)
        if text.startswith("#") or word == "COMMENT":
            continue
        if word == "EOF":
            ended = True
        elif ended:
            if word in _KEYWORDS or notation.is_number(text.split()[0]):
                raise source.error("data follows EOF. Give one instance in each file.", line)
        elif word in _KEYWORDS:
            if word in document.entries:
                raise source.error(f"{word} is repeated from line {document.entries[word].line}.", line)
            document.entries[word] = Entry(line, _value(word, rest.strip(), source, line))
            section = None
            if word in _SECTIONS:
                section = document.sections[word] = Numbers(
                    source, options, roads=word == "EDGE_WEIGHT_SECTION"
                )
                ended = _add(section, line, rest)
        elif word.endswith("_SECTION") or (colon and (document.entries or (match and match[1].isupper()))):
            raise source.error(
                f"{word[:60]} is not supported: only a TSP, an ATSP or an SOP can be solved. "
                "Remove it if the tour need not obey it.",
                line,
            )
        elif section is not None:
            ended = _add(section, line, text)
            if section.count > _SURPLUS and section.count > _SURPLUS + document.size**2:
                raise source.error("there are far more numbers than DIMENSION allows.", line)
        elif document.entries:
            raise source.error(f"{quoted(text)} is neither a TSPLIB keyword nor in a section.", line)
    return document


def _pieces(content: str) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, with its number; a very long one in several parts."""
    line, position = 1, 0
    for match in _PIECE.finditer(content):
        line += content.count("\n", position, match.start())
        position = match.end()
        yield line, match.group()


def _add(section: Numbers, line: int, text: str) -> bool:
    """Adds a line's numbers, and says whether EOF follows them."""
    cells = text.split()
    ended = bool(cells) and cells[-1].upper() == "EOF"
    section.add(line, cells[:-1] if ended else cells)
    return ended


def _value(keyword: str, text: str, source: Source, line: int) -> str:
    if keyword == "DIMENSION":
        number = float(notation.plain(text, ".") or "nan")
        if not number.is_integer():
            raise source.error(f"DIMENSION must be a whole number, not {quoted(text)}.", line)
        limits.require_size(int(number), 1, f"{source.at(line)}: DIMENSION")
        return str(int(number))
    if keyword in _CHOICES:
        choice = "".join(text.upper().split()[:1])  # a remark may follow, as in "TSP (M. Hofmeister)"
        if choice not in _CHOICES[keyword]:
            choices = ", ".join(_CHOICES[keyword])
            raise source.error(f"{keyword} {quoted(text)} is not supported. Supported: {choices}.", line)
        return choice
    return text
