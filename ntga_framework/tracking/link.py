"""`mlflow.json`: which MLflow run a run's folder belongs to, and whether that run is up to date."""

import dataclasses
import hashlib
import json
import re
import time
import uuid
from dataclasses import dataclass, field
from pathlib import Path

from ntga_framework.config.tracking import locate, sqlite_file
from ntga_framework.storage.run_folder import RESULT
from ntga_framework.system import atomic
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
        typed = all(type(content.get(known.name)) is known.type for known in dataclasses.fields(cls))
        return link if typed and re.fullmatch("[0-9a-f]{32}", link.key) else None

    def write(self, folder: Path) -> None:
        content = {"format": FORMAT, **dataclasses.asdict(self)}
        atomic.write_text(folder / FILE, json.dumps(content, indent=2) + "\n")


def destination(earlier: Link | None, uri: str | None, experiment: str) -> tuple[str, Link]:
    """A run's store and its link there: the store asked for, else the one it was in, else the default."""
    file = earlier and sqlite_file(earlier.uri)
    moved = file and not file.parent.is_dir()
    store = earlier.uri if earlier and not uri and not moved else locate(uri)
    if earlier is None:
        return store, Link(redact(store), experiment)
    if (reveal(earlier.uri), earlier.experiment) == (reveal(redact(store)), experiment):
        return store, earlier
    return store, Link(redact(store), experiment, earlier.key, earlier.started)


def result_digest(folder: Path) -> str:
    return hashlib.sha256((folder / RESULT).read_bytes()).hexdigest()[:16]
