"""`mlflow.json`: which MLflow run a run's folder belongs to, and whether that run is up to date."""

import contextlib
import dataclasses
import hashlib
import json
import os
import re
import time
import uuid
from dataclasses import dataclass, field
from pathlib import Path

from ntga_framework.config.tracking import DEFAULT_STORE, SQLITE, locate, sqlite_file
from ntga_framework.storage.run_folder import RESULT, RUN, read_json
from ntga_framework.system import atomic
from ntga_framework.system.errors import InputError
from ntga_framework.system.passwords import redact, reveal

FILE = "mlflow.json"
FORMAT = 1


@dataclass(frozen=True)
class Link:
    uri: str
    """With its password masked."""
    experiment: str
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    """Tags the MLflow run, so that it is found again even if the answer to its creation was lost."""
    started: int = field(default_factory=lambda: int(time.time() * 1000))
    run_id: str = ""
    uploaded: str = ""
    """The digest of the result that the store holds."""
    setting: str = ""
    """The setting whose parent run counts that result."""
    store_created: int = 0
    """Tells a store from which the run was purged from a new one in its place. 0 if unknown."""
    folder: str = ""
    """Where this file was written."""
    source: str = ""
    commit: str = ""
    """The script and the git commit that made the run, if they are known."""
    experiment_id: str = ""
    parent: str = ""
    """The experiment and the run that were active in the Python program that made this one."""

    @classmethod
    def read(cls, folder: Path) -> "Link | None":
        """None if the file is missing or damaged: the run then gets a new link."""
        try:
            content = json.loads((folder / FILE).read_bytes())
            if content.pop("format") != FORMAT:
                return None
            link = cls(**content)
        except (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError):
            return None
        typed = all(type(getattr(link, known.name)) is known.type for known in dataclasses.fields(cls))
        if not (typed and re.fullmatch("[0-9a-f]{32}", content.get("key", ""))):
            return None
        return dataclasses.replace(link, uri=_store_from(folder.resolve(), link))

    def write(self, folder: Path) -> None:
        content = {"format": FORMAT, **dataclasses.asdict(self), "folder": str(folder.resolve())}
        atomic.write_text(folder / FILE, json.dumps(content, indent=2) + "\n")


def _store_from(folder: Path, link: Link) -> str:
    """A folder that was copied or moved belongs to the store that came with it, not to its original's."""
    file, was = sqlite_file(link.uri), link.folder
    if file and not was:
        with contextlib.suppress(InputError):
            was = str(read_json(folder / RUN).get("folder", ""))
    if file is None or not was or Path(was) == folder:
        return link.uri
    if folder.is_relative_to(file.parent.resolve()) and Path(was).is_relative_to(file.parent.resolve()):
        return link.uri
    with contextlib.suppress(ValueError):  # on another drive
        beside = Path(os.path.normpath(folder / os.path.relpath(file.resolve(), was)))
        if beside.is_file():
            return f"{SQLITE}{beside}"
    return redact(locate(None)) if file.parts[-2:] == DEFAULT_STORE.parts else link.uri


def destination(earlier: Link | None, uri: str | None, experiment: str) -> tuple[str, Link]:
    """A run's store and its link there: the store asked for, else the one it was in, else the default."""
    file = earlier and sqlite_file(earlier.uri)
    moved = file and not file.parent.is_dir()
    store = earlier.uri if earlier and not uri and not moved else locate(uri)
    if earlier is None:
        return store, Link(redact(store), experiment)
    if (reveal(earlier.uri), earlier.experiment) == (reveal(redact(store)), experiment):
        return store, earlier
    return store, Link(
        redact(store), experiment, earlier.key, earlier.started, source=earlier.source, commit=earlier.commit
    )


def result_digest(folder: Path) -> str:
    return hashlib.sha256((folder / RESULT).read_bytes()).hexdigest()[:16]
