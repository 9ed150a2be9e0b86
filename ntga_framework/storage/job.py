"""One run, fully decided: what `run.json` holds and what a worker is sent."""

import dataclasses
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ntga_framework.config.tracking import TrackingSettings
from ntga_framework.core import registry
from ntga_framework.core.algorithm import PARTS, SETTINGS, Algorithm
from ntga_framework.core.budget import Budget
from ntga_framework.core.parameters import convert
from ntga_framework.core.problem import Problem
from ntga_framework.storage.run_folder import FORMAT, RUN, read_json, reading
from ntga_framework.system import atomic
from ntga_framework.system.errors import ConfigError, require_range
from ntga_framework.system.locations import slug
from ntga_framework.system.passwords import hide_password


def settle(config: Mapping[str, Any]) -> dict[str, Any]:
    """Checks all that can be checked without the instance's data, and writes out every default."""
    seed = convert("seed", config["seed"], int)
    require_range("seed", seed, 0)
    interval = convert("checkpoint.seconds", config["checkpoint"]["seconds"], float)
    if interval <= 0:
        raise ConfigError(f"checkpoint.seconds must be above 0, not {interval}.")
    tracking = dataclasses.asdict(TrackingSettings.of(config["tracking"]))
    if tracking["uri"]:
        [tracking["uri"]] = hide_password([tracking["uri"]])  # it may come from a config file
    return {
        **Algorithm.from_spec(config).spec(),
        "instance": registry.describe(registry.build("instance", config["instance"])),
        "seed": seed,
        "budget": Budget(**config["budget"]).spec(),
        "checkpoint": {"seconds": interval},
        "tracking": tracking,
    }


@dataclass(frozen=True)
class Job:
    config: dict[str, Any]
    instance: str
    instance_digest: str
    workdir: str
    """Where the command was given. Plugins and relative paths are found from there."""

    @classmethod
    def of(cls, settled: Mapping[str, Any], problem: Problem, digest: str) -> "Job":
        """Refuses an algorithm that does not suit the problem or fit in memory, and fixes the budget."""
        algorithm = Algorithm.from_spec(settled)
        algorithm.check(problem)
        budget = Budget(**settled["budget"]).or_births(algorithm.topology.default_births(problem))
        return cls({**settled, "budget": budget.spec()}, problem.name, digest, str(Path.cwd()))

    @classmethod
    def read(cls, folder: Path) -> "Job":
        content = read_json(folder / RUN)
        with reading(folder / RUN):
            job = cls(*(content[field.name] for field in dataclasses.fields(cls)))
            for key in ("algo", "instance", *PARTS, *SETTINGS, "seed", "budget", "checkpoint", "tracking"):
                if key not in job.config:
                    raise KeyError(key)
            return job

    def write(self, folder: Path) -> None:
        content = {"format": FORMAT, **dataclasses.asdict(self), "folder": str(folder.resolve())}
        atomic.write_json(folder / RUN, content)

    @property
    def title(self) -> str:
        return f"{self.config['algo']} on {self.instance}, seed {self.config['seed']}"

    @property
    def name(self) -> str:
        return f"{slug(self.config['algo'])}_{slug(self.instance)}_seed{self.config['seed']}"

    @property
    def search_key(self) -> str:
        """Equal for jobs that take the same course, whatever their budgets."""
        course = {key: self.config[key] for key in ("algo", *PARTS, *SETTINGS, "seed")}
        return _hash([course, self.instance_digest])

    @property
    def key(self) -> str:
        """Equal for jobs that give the same result."""
        return _hash([self.search_key, self.instance, self.config["budget"]])


def _hash(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()[:32]
