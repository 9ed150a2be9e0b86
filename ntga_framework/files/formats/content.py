"""The bytes of a file, unpacked and within the limits."""

import gzip
import zlib

from ntga_framework.files.source import Source
from ntga_framework.system import limits

_GZIP = b"\x1f\x8b"
_BLOCK = 1 << 20
_COPIES = 4
"""A reader holds the bytes, their text, and the cells cut from it."""


def read_bytes(source: Source) -> bytes:
    if not source.path.is_file():
        raise source.error("this is a folder or a device. Give the path of a file.")
    try:
        with source.path.open("rb") as file:
            packed = file.read(2) == _GZIP
        require_room(source, source.path.stat().st_size)
        if not packed:
            return source.path.read_bytes()
        require_room(source, _unpacked_size(source))
        with gzip.open(source.path) as unpacked:
            return unpacked.read()
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise source.error(
            f"the gzip data is truncated or damaged ({error}). Copy the file again."
        ) from error
    except OSError as error:
        raise source.error(f"the file cannot be read: {error.strerror}.") from error


def require_room(source: Source, size: int) -> None:
    """Refuses a file that unpacks to more than the limit, or than fits in memory."""
    if size > limits.MAX_FILE_BYTES:
        raise source.error(f"unpacked, the file is larger than the limit of {limits.MAX_FILE_BYTES:,} bytes.")
    limits.require_memory(_COPIES * size, f"reading {source}")


def _unpacked_size(source: Source) -> int:
    """Counted without keeping anything, up to the limit: the size that gzip records wraps at 4 GiB."""
    size = 0
    with gzip.open(source.path) as file:
        while size <= limits.MAX_FILE_BYTES and (block := file.read(_BLOCK)):
            size += len(block)
    return size
