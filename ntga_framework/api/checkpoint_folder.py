"""`solve(checkpoint=FOLDER)`: the same call again carries on where the last one stopped."""

import contextlib
import dataclasses
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ntga_framework.core.budget import Budget
from ntga_framework.core.engine import Engine
from ntga_framework.core.history import History
from ntga_framework.core.search import Search
from ntga_framework.plugins.problems.pymoo_problem import PymooProblem
from ntga_framework.storage import placement
from ntga_framework.storage.checkpoint import Checkpoint, Checkpointer, restore
from ntga_framework.storage.run_folder import CHECKPOINT, RESULT, RUN
from ntga_framework.system.errors import ConfigError, InputError

_INTERVAL_SECONDS = 1.0


class CheckpointFolder(Checkpointer):
    """A costly problem's generation may be cut short, so a copy of the search from before it is kept.

    Saved with the evaluations made since, it lets the next call repeat that generation for nothing.
    """

    def __init__(self, folder: Path) -> None:
        super().__init__(folder / CHECKPOINT, "", _INTERVAL_SECONDS)
        self.folder = folder
        self._copy: Checkpoint | None = None

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        with placement.locked(self.folder):
            if (self.folder / RUN).exists() or ((self.folder / RESULT).exists() and not self._path.exists()):
                raise InputError(f"{self.folder} holds another run. Give `checkpoint` a folder of its own.")
            yield

    def population(self) -> int | None:
        """That of the run so far, which a larger budget must not change."""
        size = Checkpoint.read(self._path).state.get("memory.population") if self._path.exists() else None
        return None if size is None else int(size)

    def resume(self, search: Search, budget: Budget) -> tuple[History, float]:
        course = [search.algorithm.spec(), search.seed, search.problem.digest(), *search.warm_start.values()]
        self._search_key = hashlib.sha256(json.dumps(course, default=str).encode()).hexdigest()[:32]
        search.memory["population"] = np.array(search.algorithm.population)
        if not self._path.exists():
            return History(), 0.0
        another = InputError(
            f"The checkpoint in {self.folder} belongs to another run: its problem, settings, seed or "
            "`initial` differ. Give `checkpoint` another folder, or delete this one."
        )
        if Checkpoint.read(self._path).search_key != self._search_key:
            raise another
        saved = restore(self._path, search, self._search_key)
        if isinstance(search.problem, PymooProblem) and not _scores_as_before(search):
            raise another
        if search.evaluator.count > budget.most_evaluations(search.problem):
            raise ConfigError(
                f"The run in {self.folder} is already past this budget, which counts from its start. Give a "
                "larger one, or read its front with Result.load."
            )
        return History(saved.history), saved.seconds

    def remember(self, engine: Engine) -> None:
        if engine.search.problem.costly:
            now = Checkpoint.of(engine, self._search_key, cache=False)
            self._copy = dataclasses.replace(
                now, state={key: array.copy() for key, array in now.state.items()}
            )

    def on_generation(self, engine: Engine) -> None:
        self.remember(engine)
        super().on_generation(engine)

    def save_last(self, engine: Engine, orderly: bool) -> None:
        """A search that broke off and has no copy keeps its last checkpoint."""
        if self._copy:
            cache = {f"evaluator.{key}": array for key, array in engine.search.evaluator.cache().items()}
            dataclasses.replace(self._copy, state=self._copy.state | cache).write(self._path)
        elif orderly:
            self.save(engine)


def _scores_as_before(search: Search) -> bool:
    """For a problem whose digest covers its attributes but not its code."""
    known = search.archive.members(np.arange(min(len(search.archive), 1)))
    values = np.asarray(search.problem.evaluate(known.genomes), float)
    return np.allclose(search.evaluator.minimised(values), known.costs, rtol=1e-9, atol=1e-12)
