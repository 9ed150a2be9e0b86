"""One run, fully decided: what `run.json` holds and what a worker is sent."""

import dataclasses
import functools
import hashlib
import json
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

from ntga_framework.config.layers import lay_over
from ntga_framework.config.run_config import RunConfig
from ntga_framework.core import registry
from ntga_framework.core.algorithm import Algorithm
from ntga_framework.core.problem import Problem
from ntga_framework.kernels.arrays import Genomes
from ntga_framework.storage.run_folder import FORMAT, RUN, read_json, reading
from ntga_framework.storage.warm_start import initial_genomes
from ntga_framework.system import atomic
from ntga_framework.system.errors import InputError
from ntga_framework.system.locations import slug

_LOCAL_PLUGIN = "ntga_plugin_"


@dataclass(frozen=True)
class Job:
    config: RunConfig
    instance: str
    instance_digest: str
    workdir: str
    """Where the command was given. Plugins and relative paths are found from there."""
    initial_digest: str = ""
    plugins: dict[str, str] = field(default_factory=dict)
    """A digest of the source of each plugin that it uses. Like the fields below, it is no part of `key`."""
    command: str = ""
    swept: dict[str, object] = field(default_factory=dict)
    """Its value of each key that varies in its sweep."""

    @classmethod
    def of(cls, config: RunConfig, problem: Problem, digest: str, command: str = "") -> "Job":
        genomes = _initial(config, problem)
        initial = "" if genomes is None else _hash(genomes.tolist())
        return cls(config, problem.name, digest, "", initial, command=command).checked(problem)

    def checked(self, problem: Problem) -> "Job":
        """Refuses an algorithm that does not suit the problem or fit in memory, and fixes the budget."""
        algorithm = Algorithm.from_spec(self.config.algorithm)
        algorithm.check(problem)
        budget = self.config.budget.or_births(algorithm.topology.default_births(problem))
        plugins = _sources([registry.build("instance", self.config.instance), *algorithm.components()])
        config = dataclasses.replace(self.config, budget=budget)
        return dataclasses.replace(self, config=config, workdir=str(Path.cwd()), plugins=plugins)

    def initial_genomes(self, problem: Problem) -> Genomes | None:
        genomes = _initial(self.config, problem)
        if genomes is not None and _hash(genomes.tolist()) != self.initial_digest:
            raise InputError(
                f"The front in {self.config.initial} has changed since {self.title}, was planned."
            )
        return genomes

    @classmethod
    def read(cls, folder: Path, changes: Mapping[str, object] | None = None) -> "Job":
        content = read_json(folder / RUN)
        with reading(folder / RUN):
            lay_over(content["config"], changes or {})
            content["config"] = RunConfig.of(content["config"])
            return cls(
                **{each.name: content[each.name] for each in dataclasses.fields(cls) if each.name in content}
            )

    def write(self, folder: Path) -> None:
        own = {"format": FORMAT, **vars(self), "config": self.config.plain(), "folder": str(folder.resolve())}
        atomic.write_json(folder / RUN, own)

    def changed_plugins(self, earlier: "Job") -> list[str]:
        return [name for name, digest in self.plugins.items() if earlier.plugins.get(name, digest) != digest]

    @property
    def title(self) -> str:
        return f"{self.config.algo} on {self.instance}, seed {self.config.seed}"

    @property
    def name(self) -> str:
        return f"{slug(self.config.algo)}_{slug(self.instance)}_seed{self.config.seed}"

    @property
    def search_key(self) -> str:
        """Equal for jobs that take the same course, whatever their budgets."""
        course = [self.config.algorithm | {"seed": self.config.seed}, self.instance_digest]
        return _hash([*course, self.initial_digest] if self.initial_digest else course)

    @property
    def key(self) -> str:
        """Equal for jobs that give the same result."""
        return _hash([self.search_key, self.instance, self.config.budget.spec()])


def _initial(config: RunConfig, problem: Problem) -> Genomes | None:
    return initial_genomes(Path(config.initial).expanduser(), problem) if config.initial else None


def _sources(components: Iterable[object]) -> dict[str, str]:
    """By name, the modules and packages other than this one that hold the components or their bases."""
    classes = {type(component) for component in components}
    classes |= {base for cls in classes for base in cls.__mro__ if base.__module__.startswith(_LOCAL_PLUGIN)}
    names = ({cls.__module__.partition(".")[0] for cls in classes} - {"ntga_framework"}) & sys.modules.keys()
    return {name.removeprefix(_LOCAL_PLUGIN): _source_digest(sys.modules[name]) for name in sorted(names)}


@functools.cache
def _source_digest(module: ModuleType) -> str:
    files = [file for folder in getattr(module, "__path__", ()) for file in Path(folder).rglob("*.py")]
    files = sorted(files) or [Path(getattr(module, "__file__", None) or "")]
    return _hash([file.read_bytes() for file in files if file.is_file()])


def _hash(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()[:32]
