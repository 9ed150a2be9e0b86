"""`study.json`: every trial of a study, saved after each run."""

import dataclasses
import statistics
import uuid
from dataclasses import dataclass, field
from pathlib import Path

from ntga_framework.config.layers import Spec
from ntga_framework.storage.run_folder import FORMAT, read_json, reading
from ntga_framework.system import atomic
from ntga_framework.system.errors import ConfigError
from ntga_framework.tuning.space import Point


@dataclass
class Trial:
    number: int
    """0 is the preset itself."""
    point: Point
    changes: Point
    """The part of the point that its components use."""
    hypervolumes: list[float] = field(default_factory=list)
    """One for each run made so far."""
    seconds: float = 0.0
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    logged_to: str = ""

    @property
    def score(self) -> float:
        return statistics.fmean(self.hypervolumes)


@dataclass
class StudyFile:
    file: Path
    definition: Spec
    trials: list[Trial] = field(default_factory=list)
    refused: list[Point] = field(default_factory=list)
    """Points at which the components do not fit together."""
    written: list[str] = field(default_factory=list)
    """Digests of the algo files that this study wrote, and so may replace."""

    @classmethod
    def open(cls, folder: Path, definition: Spec) -> "StudyFile":
        file = folder / "study.json"
        if not file.exists():
            return cls(file, definition)
        content = read_json(file)
        with reading(file):
            trials = [Trial(**trial) for trial in content["trials"]]
            stored = {key: content["definition"][key] for key in definition}
            return cls(file, stored, trials, list(content["refused"]), list(content["written"]))

    def require(self, definition: Spec) -> None:
        if changed := [key for key, value in definition.items() if self.definition[key] != value]:
            raise ConfigError(
                f"The study in {self.file.parent} was begun with a different {' and '.join(changed)}. Repeat "
                "its command to carry on, or start another study with --name."
            )

    def save(self) -> None:
        content = dataclasses.asdict(self)
        del content["file"]
        atomic.write_json(self.file, {"format": FORMAT, **content})

    @property
    def complete(self) -> list[Trial]:
        return [trial for trial in self.trials if len(trial.hypervolumes) == len(self.definition["seeds"])]

    @property
    def best(self) -> Trial:
        """Of equals, the earliest: the preset stays unless it is beaten."""
        return max(self.complete, key=lambda trial: trial.score)
