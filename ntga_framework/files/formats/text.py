"""Turns bytes into text, whatever the encoding and the line ends."""

import codecs
import contextlib
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ntga_framework.files.source import Source

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_USUAL_PAGES = ("cp1252", "cp1250", "cp1251")
_OTHER_PAGES = ("cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "cp932", "gbk", "cp949", "cp950")
_BLOCK = 1 << 16
_SAMPLE = 1 << 20
_LATIN, _CYRILLIC = "\u00c0-\u017f", "\u0400-\u04ff"
_KANA = re.compile("[\u3041-\u30fc]{2}")
_UNLIKELY = re.compile(
    "[A-Za-z][\u00a1-\u00ac\u00af\u00b1-\u00b3\u00b9\u00bc-\u00bf]"  # a symbol at a word's end or inside it
    f"|[\u00a1-\u00a5\u00af\u00b3\u00b9\u00bc-\u00bf][A-Za-z{_LATIN}]"  # or at its start
    f"|[a-z{_LATIN}]\u0178|\u0152[a-z]|[{_LATIN}]{{4}}"
    f"|[A-Za-z][{_CYRILLIC}]|[{_CYRILLIC}][A-Za-z]"
)


class Text(NamedTuple):
    content: str
    """With every line ending in a line feed."""
    guess: str | None
    """The code page, if it had to be guessed."""


def decode(data: bytes, source: Source, encoding: str | None, names: Collection[str] = ()) -> Text:
    """`names` are cities known from other files: the code page that spells most of them wins."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), _unmarked_utf16(data))
    guess = None
    try:
        content = data.decode(marked or "utf-8")
    except UnicodeDecodeError:
        if not (marked or encoding) and _mostly_utf8(data[:_SAMPLE]):
            marked = "utf-8"  # and damaged, as the next attempt will say
        elif not (marked or encoding):
            guess = _likeliest_page(data[:_SAMPLE], names)
        content = _decode_as(data, marked or encoding or guess or "", source)
    content = content.replace("\ufeff", "").rstrip("\x1a")  # Ctrl-Z closes a DOS file
    if "\r" in content:
        content = content.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in content:
        line = content.count("\n", 0, content.index("\0")) + 1
        raise source.error("this is binary data, not text. Give TSPLIB, CSV, TSV, xlsx, JSON or .npy.", line)
    return Text(content, guess)


def blocks(content: str) -> Iterator[str]:
    """Runs of whole lines, to go through the text without a second copy of it."""
    start = 0
    while start < len(content):
        end = content.find("\n", start + _BLOCK) + 1 or len(content)
        yield content[start:end]
        start = end


def _decode_as(data: bytes, encoding: str, source: Source) -> str:
    try:
        return data.decode(encoding)
    except ValueError as error:
        line = data[: getattr(error, "start", 0)].decode(encoding, "replace").count("\n") + 1
        raise source.error(
            f"this is not valid {encoding} text. Save the file as UTF-8, or name its code page, as in "
            "instance.encoding=cp1250.",
            line,
        ) from error


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators in UTF-16 have a zero in every other byte."""
    even, odd = data[:4000:2], data[1:4000:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) > 10 * others.count(0):
            return name
    return None


def _mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")
    return len(re.findall("[^\0-\x7f\ufffd]", text)) > text.count("\ufffd")


def _likeliest_page(sample: bytes, names: Collection[str]) -> str:
    foreign = [name for name in names if not name.isascii()][:50]
    scores = {}
    for page in _USUAL_PAGES + _OTHER_PAGES:
        with contextlib.suppress(UnicodeDecodeError):
            text = codecs.getincrementaldecoder(page)().decode(sample)
            known = sum(name in text for name in foreign)
            japanese = page == "cp932" and bool(_KANA.search(text))
            scores[page] = (known, japanese, page in _USUAL_PAGES, -len(_UNLIKELY.findall(text)))
    return max(scores, key=scores.__getitem__, default=_USUAL_PAGES[0])
