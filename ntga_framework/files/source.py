"""Where a value came from, for messages."""

import logging
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ntga_framework.system.errors import InputError

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Source:
    """A file, or one sheet of a workbook."""

    path: Path
    sheet: str | None = None
    counted: str = "line"
    """What the file has in place of lines."""

    def __str__(self) -> str:
        return str(self.path) if self.sheet is None else f"{self.path}, sheet '{self.sheet}'"

    @property
    def stem(self) -> str:
        """The file's name without its endings."""
        return Path(self.path.stem).stem if self.path.suffix.lower() == ".gz" else self.path.stem

    def at(self, line: int | None = None, column: int | None = None) -> str:
        """The place in words. `line` counts from 1, `column` from 0."""
        if not line:
            return str(self)
        place = f"{self}, {self.counted if self.sheet is None else 'row'} {line}"
        return place if column is None else f"{place}, column {column + 1}"

    def error(self, cause: str, line: int | None = None, column: int | None = None) -> InputError:
        return InputError(f"{self.at(line, column)}: {cause}")

    def warn(self, choice: str, line: int | None = None) -> None:
        """Tells the user of a reading that is likely but not certain."""
        _log.warning("Warning: %s: %s", self.at(line), choice)


def setting(key: str, values: Iterable[str]) -> str:
    """A key with a list of a user's names, as it is typed on a command line."""
    names = [quoted(name) if re.search(r"[,\[\]]", name) else quoted(name)[1:-1] for name in values]
    text = f"instance.{key}=[{','.join(names[:20] + ['...'] * (len(names) > 20))}]"
    return f'"{text}"' if "'" in text else f"'{text}'"


def quoted(text: str) -> str:
    """A user's text, short and printable, for a message."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f"'{shown}...'" if len(text) > 60 else f"'{shown}'"
