"""Checkpoints: a zip of `header.json` and NumPy arrays. Nothing in one is ever unpickled or run."""

import io
import json
import time
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ntga_framework.core.engine import Engine, Observer
from ntga_framework.core.history import Sample
from ntga_framework.core.search import Search
from ntga_framework.storage.run_folder import require_format, sample_of
from ntga_framework.system import atomic
from ntga_framework.system.errors import InputError
from ntga_framework.system.messages import warn

FORMAT = 2
_HEADER = "header.json"
_LARGEST_COMPRESSED = 16 * 2**20  # more would delay a stop
_SHARE_OF_RUN = 0.015
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    TypeError,
    LookupError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
)


class CheckpointError(InputError):
    def __init__(self, path: Path, fault: str) -> None:
        super().__init__(f"The checkpoint {path} {fault}. Restore it, or delete it to start the run again.")


@dataclass(frozen=True)
class Checkpoint:
    search_key: str
    births: int
    seconds: float
    history: tuple[Sample, ...]
    state: dict[str, np.ndarray]

    @classmethod
    def of(cls, engine: Engine, search_key: str, cache: bool = True) -> "Checkpoint":
        history = tuple(sample for sample in engine.history.samples if sample.births <= engine.search.births)
        return cls(
            search_key, engine.search.births, engine.clock.seconds, history, engine.search.state(cache)
        )

    def write(self, path: Path) -> None:
        header = {
            "format": FORMAT,
            "search_key": self.search_key,
            "births": self.births,
            "seconds": self.seconds,
            "history": [(sample.births, sample.seconds, *sample.measures) for sample in self.history],
            "arrays": list(self.state),
        }
        small = sum(array.nbytes for array in self.state.values()) <= _LARGEST_COMPRESSED
        method = zipfile.ZIP_DEFLATED if small else zipfile.ZIP_STORED
        with atomic.writing(path) as file, zipfile.ZipFile(file, "w", method, compresslevel=1) as archive:
            archive.writestr(_HEADER, json.dumps(header))
            for name, array in self.state.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, array, allow_pickle=False)

    @classmethod
    def read(cls, path: Path) -> "Checkpoint":
        """Reads each member whole, so that its checksum is tested before its content is believed."""
        try:
            with zipfile.ZipFile(path) as archive:
                header = json.loads(archive.read(_HEADER))
                require_format(path, header["format"], FORMAT)
                state = {
                    name: np.load(io.BytesIO(archive.read(f"{name}.npy")), allow_pickle=False)
                    for name in header["arrays"]
                }
            history = tuple(map(sample_of, header["history"]))
            return cls(header["search_key"], int(header["births"]), float(header["seconds"]), history, state)
        except InputError:
            raise
        except _DAMAGE as error:
            raise CheckpointError(path, f"is damaged ({error})") from error


def restore(path: Path, search: Search, search_key: str) -> Checkpoint:
    """Puts a new search where the checkpoint at `path` was taken."""
    checkpoint = Checkpoint.read(path)
    if checkpoint.search_key != search_key:
        raise CheckpointError(path, "belongs to another run: its problem, settings or seed differ")
    try:
        search.restore(checkpoint.state)
        encoding = search.encoding
        for population in (search.archive.members(), *search.populations):
            genomes = population.genomes  # kernels do not check bounds
            fits = genomes.shape == (len(population.costs), encoding.size) and genomes.dtype == encoding.dtype
            if not fits or encoding.first_invalid(genomes) >= 0:
                raise ValueError("its genomes do not fit the instance")
    except _DAMAGE as error:
        raise CheckpointError(path, f"is damaged ({error})") from error
    return checkpoint


class Checkpointer(Observer):
    """Saves every `interval` seconds, or less often where that would take over 1.5% of the time."""

    def __init__(self, path: Path, search_key: str, interval: float) -> None:
        self._path, self._search_key, self._interval = path, search_key, interval
        self._due = time.monotonic() + interval
        self._warned = False

    def on_generation(self, engine: Engine) -> None:
        started = time.monotonic()
        if started < self._due:
            return
        try:
            self.save(engine)
        except atomic.OutputError as error:
            if not self._warned:
                warn(f"{error} The search goes on, but needs that space for its results.")
            self._warned = True
        self._due = started + max(self._interval, (time.monotonic() - started) / _SHARE_OF_RUN)

    def save(self, engine: Engine) -> None:
        Checkpoint.of(engine, self._search_key).write(self._path)
