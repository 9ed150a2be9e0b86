"""One job as it was composed: gives its checked config, its folder, and its run as a job of Hydra's."""

import contextlib
import copy
import dataclasses
import functools
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import TypeVar, cast

from hydra._internal.callbacks import Callbacks
from hydra._internal.config_loader_impl import get_overrides_dirname
from hydra.conf import HydraConf
from hydra.core.config_loader import ConfigLoader
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Override
from hydra.core.utils import JobStatus, run_job
from hydra.errors import HydraException
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, OmegaConf, open_dict

from ntga_framework.config import layers
from ntga_framework.config.layers import Spec
from ntga_framework.config.overrides import Setting
from ntga_framework.config.run_config import RunConfig, budget_of
from ntga_framework.core import registry
from ntga_framework.core.algorithm import PARTS
from ntga_framework.core.problem import Problem
from ntga_framework.system.errors import ConfigError
from ntga_framework.system.passwords import redact

T = TypeVar("T")


@dataclass(frozen=True)
class Composed:
    values: Spec
    """All but Hydra's own keys, with no `${...}` filled in."""
    given: Spec
    """The keys that the user, and not the preset, has set."""
    written: Spec
    """The keys that a preset of the user's own sets."""
    variables: set[str]
    root: DictConfig
    """Holds Hydra's own keys. Jobs share it, since a copy takes longer than the rest of a job's checks."""
    times: dict[object, str]
    """What `${now:...}` has given, which is the same for all the jobs of a command."""
    settings: Sequence[Setting] = ()
    number: int | None = None
    """Its place in a sweep."""

    @functools.cached_property
    def resolved(self) -> Spec:
        layers.require_known(self.values, self.variables)
        for key in set(layers.RUN) - self.values.keys():
            raise ConfigError(f"The config lacks {key}. Start its defaults list with '- config'.")
        with self.current() if "${" in repr(self.values) else contextlib.nullcontext() as config:
            return layers.resolved(self.values, config)

    @functools.cached_property
    def instance(self) -> Spec:
        return registry.describe(registry.build("instance", self.resolved["instance"]))

    def checked(self, problem: Problem | None = None) -> RunConfig:
        """The config with every default written out, and the preset fitted to the problem."""
        config = self.resolved
        spec = layers.algorithm(config, self.given, self.written, problem, budget_of(config)).spec()
        named = {kind: config[kind]["type"] for kind in PARTS if isinstance(config[kind], dict)}
        substituted = {kind: name for kind, name in named.items() if name != spec[kind]["type"]}
        return RunConfig.of(config | spec | {"instance": self.instance, "substituted": substituted})

    def showing(self, run: RunConfig) -> "Composed":
        """With the checked values in place of the composed ones, and no password, so it may be written."""
        text = json.dumps(run.plain() | self.resolved | run.plain(), indent=0, default=str)
        values = json.loads(redact(text.replace("${", r"\\${")))
        return dataclasses.replace(self, values=values, given={}, written={})

    def config(self, folder: Path | None = None) -> DictConfig:
        """The whole config as Hydra has it. `folder` is where the job runs."""
        config = copy.deepcopy(self.root)
        hydra, own = config.hydra, [each for each in self.settings if not each.is_hydras]
        with open_dict(config):
            config.update(self.values)
        OmegaConf.get_cache(config)["now"] = self.times
        named = [cast(Override, SimpleNamespace(key_or_group=each.key, input_line=each.line)) for each in own]
        hydra.job.override_dirname = get_overrides_dirname(named, **hydra.job.config.override_dirname)
        hydra.overrides.task = [each.line for each in own]
        hydra.mode = hydra.mode or (RunMode.RUN if self.number is None else RunMode.MULTIRUN)
        hydra.job.num, hydra.job.id = self.number or 0, str(self.number or 0)
        if folder and self.number is None:
            hydra.run.dir = escaped(folder)
        elif folder:
            hydra.sweep.dir, hydra.sweep.subdir = escaped(folder.parent), escaped(folder.name)
        return config

    @contextlib.contextmanager
    def current(self) -> Iterator[DictConfig]:
        """The whole config, which `${hydra:...}` refers to while the block lasts."""
        before = HydraConfig.instance().cfg
        try:
            with layers.explained(HydraException):
                config = self.config()
                HydraConfig.instance().cfg = cast(HydraConf, config)  # `set_config` would copy it
                yield config
        finally:
            HydraConfig.instance().cfg = before

    def folder(self, section: str, key: str) -> Path | None:
        """The folder that `hydra.SECTION.KEY` names, if it names one."""
        name = dict(self.root.hydra[section].items_ex(resolve=False))[key]
        if "${" in name:
            with self.current() as config:
                name = str(config.hydra[section][key])
        return Path(name).expanduser() if name else None

    def callbacks(self) -> Callbacks:
        with self.current() as config:
            return Callbacks(config)

    def run(self, callbacks: Callbacks, folder: Path, task: Callable[[], T]) -> T:
        """Has Hydra call `task`: it writes `hydra.output_subdir`, sets up logging and tells the callbacks."""
        config, alone = self.config(folder), self.number is None
        if HydraConfig.initialized() and not alone:
            config.hydra.job.id = HydraConfig.get().job.id  # the launcher's
        about = {"config": config, "config_name": config.hydra.job.config_name}
        place, inner = ("hydra.run.dir", None) if alone else ("hydra.sweep.dir", "hydra.sweep.subdir")
        context = HydraContext(cast(ConfigLoader, None), callbacks)
        if alone:
            callbacks.on_run_start(**about)
        returned = run_job(lambda _: task(), config, place, inner, context)
        if alone:
            callbacks.on_run_end(**about, job_return=returned)
        if returned.status == JobStatus.FAILED:
            raise returned._return_value  # `return_value` would print a line of its own
        return returned.return_value


def escaped(text: object) -> str:
    """Text that OmegaConf takes as it is."""
    return str(text).replace("${", r"\${")
