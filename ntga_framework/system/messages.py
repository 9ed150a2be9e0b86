"""Text for the user, which never shows a password and never fails a run."""

import contextlib
import sys
from typing import TextIO

from ntga_framework.system.passwords import redact


def say(text: str, stream: TextIO | None = None) -> None:
    """Prints a line, even if the terminal lacks some of its letters or nobody reads any more."""
    stream = stream or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    text = redact(text).encode(encoding, "backslashreplace").decode(encoding)
    with contextlib.suppress(OSError):
        print(text, file=stream, flush=True)


def warn(text: str) -> None:
    say(f"Warning: {text}", sys.stderr)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    if not minutes:
        return f"{seconds:.1f} s"
    return f"{minutes // 60} h {minutes % 60:02} min" if minutes >= 60 else f"{minutes} min {rest:02} s"
