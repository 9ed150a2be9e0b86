"""Finds instance files."""

import os
from pathlib import Path

from ntga_framework.system.errors import InputError
from ntga_framework.system.locations import INSTANCES

VARIABLE = "NTGA_INSTANCES"


def folders() -> list[Path]:
    """Where named instances look for their files, in order."""
    listed = [Path(entry).expanduser() for entry in os.environ.get(VARIABLE, "").split(os.pathsep) if entry]
    return list(dict.fromkeys(folder.absolute() for folder in (Path("instances"), *listed, INSTANCES)))


def existing(name: str) -> Path | None:
    """The file at this path, or else under it in one of the folders; plain or gzipped."""
    given = os.path.expanduser(name)  # noqa: PTH111 (Path raises for a name such as ~$book.xlsx)
    return _first([Path(given), *(folder / given for folder in folders())])


def find(name: str) -> Path:
    """The file that a user means by this path."""
    found = existing(name)
    if found is None:
        elsewhere = "" if Path(name).is_absolute() else f" Searched:{_listed([Path.cwd(), *folders()])}"
        raise InputError(f"There is no file '{name}'.{elsewhere}")
    return found


def find_tsplib(name: str) -> Path:
    """A file of the TSPLIB collection, which users fetch for themselves."""
    found = _first([folder / name for folder in folders()])
    if found is None:
        raise InputError(
            f"{name} was not found. It is part of TSPLIB, which is not shipped with this package. Put it "
            f"(or {name}.gz) in ./instances or a folder listed in {VARIABLE}. Searched:{_listed(folders())}"
        )
    return found


def _first(paths: list[Path]) -> Path | None:
    candidates = (file for path in paths for file in (path, Path(f"{path}.gz")))
    return next(filter(os.path.exists, candidates), None)


def _listed(searched: list[Path]) -> str:
    return "".join(f"\n  {folder}" for folder in searched)
