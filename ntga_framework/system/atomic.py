"""Writes files so that a reader, or a process killed at any moment, finds the old one or the new one."""

import contextlib
import errno
import json
import os
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ntga_framework.system.errors import NtgaError

PARTIAL = ".partial"


class OutputError(NtgaError):
    """A folder that is full, read-only or in use."""


def cannot_write(path: Path, error: OSError) -> OutputError:
    fixes = {errno.ENOSPC: "Free some space", errno.EDQUOT: "Free some space", errno.EACCES: "Allow writing"}
    fix = f"{fixes[error.errno]} there, or choose" if error.errno in fixes else "Choose"
    return OutputError(f"Cannot write {path}: {error.strerror or error}. {fix} another folder.")


@contextlib.contextmanager
def writing(path: Path, durable: bool = True) -> Iterator[BinaryIO]:
    """A binary file that takes the name `path` when the block ends well. `durable` outlasts a power cut."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}{PARTIAL}")
    try:
        with partial.open("wb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
        if durable:
            sync_folder(path.parent)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def sync_folder(folder: Path) -> None:
    """Makes a rename in the folder outlast a power cut. Windows and some network disks cannot."""
    with contextlib.suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def write_bytes(path: Path, content: bytes) -> None:
    with writing(path) as file:
        file.write(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_json(path: Path, content: object, indent: int | None = 2) -> None:
    write_text(path, json.dumps(content, indent=indent, default=plain) + "\n")


def plain(value: object) -> object:
    return value.tolist() if hasattr(value, "tolist") else str(value)
