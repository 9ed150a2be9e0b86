"""From overrides to a run's config, as plain data.

Hydra composes the groups, once per combination, since that takes a tenth of a second and a study has
thousands of jobs. Values are then set here, where the registry knows the keys that a plugin adds.
"""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import hydra
from hydra.core.config_store import ConfigStore
from omegaconf import DictConfig, OmegaConf

from ntga_framework.config import keys, overrides, presets
from ntga_framework.config.hydra_errors import explained
from ntga_framework.config.overrides import Axes, Setting
from ntga_framework.core import registry
from ntga_framework.core.algorithm import PARTS
from ntga_framework.core.interfaces import KINDS
from ntga_framework.system.errors import ConfigError, unknown
from ntga_framework.system.locations import CONF
from ntga_framework.system.messages import warn

GROUPS = ("algo", *KINDS, "tracking", "experiment")


def options(group: str) -> list[str]:
    """What `group=` accepts: config files, and components that have none."""
    return sorted({*presets.options(group), *(registry.components(group) if group in KINDS else ())})


class Composer:
    """Composes configs from the packaged files, `./conf` and the plugins of the working directory."""

    def __init__(self) -> None:
        self._options = {group: options(group) for group in GROUPS}
        self._composed: dict[tuple[str, ...], DictConfig] = {}
        self._plain: dict[tuple[str, ...], dict[str, Any]] = {}
        self._search_path = []
        for kind in KINDS:
            for name in registry.components(kind).keys() - presets.options(kind).keys():
                ConfigStore.instance().store(group=kind, name=name, node={"type": name})
        if Path("conf").is_dir() and not CONF.samefile("conf"):
            self._search_path = ["hydra.searchpath=[file://conf]"]
            _warn_of_hidden_files()

    def read(self, lines: Iterable[str], sweep: bool = False) -> Axes:
        return overrides.read(lines, self._options, sweep)

    def config(self, lines: Iterable[str]) -> dict[str, Any]:
        """The config of the single run that these overrides describe."""
        return self.resolve(overrides.single(self.read(lines)))

    def resolve(self, settings: Sequence[Setting]) -> dict[str, Any]:
        config = copy.deepcopy(self._groups(settings))
        self._drop_parameters_of_swapped_parts(config, settings)
        for setting in settings:
            if not _is_for_hydra(setting):
                keys.assign(config, setting.key, setting.value)
        if "${" in repr(config):
            with explained():
                config = _as_dict(OmegaConf.create(config), resolve=True)
        return keys.checked(config)

    def hydra(self, settings: Sequence[Setting]) -> DictConfig:
        """Hydra's own settings: the mode, the folders, the launcher and the sweep's parameters."""
        return self._compose(self._lines(settings)).hydra

    def _lines(self, settings: Sequence[Setting]) -> tuple[str, ...]:
        for key, value, _ in filter(_is_for_hydra, settings):
            if key in GROUPS and value not in self._options[key] and (key, value) != ("experiment", None):
                if key == "instance" and Path(str(value)).suffix:
                    raise ConfigError(f"To read a file, write instance=files 'instance.paths=[{value}]'.")
                raise unknown(key, value, self._options[key])
        return tuple(setting.line for setting in settings if _is_for_hydra(setting))

    def _compose(self, lines: tuple[str, ...]) -> DictConfig:
        if lines not in self._composed:
            with explained(), hydra.initialize_config_dir(str(CONF), job_name="ntga", version_base="1.3"):
                given = [*self._search_path, *(line for line in lines if line != "experiment=null")]
                self._composed[lines] = hydra.compose("config", given, return_hydra_config=True)
        return self._composed[lines]

    def _groups(self, settings: Sequence[Setting]) -> dict[str, Any]:
        lines = self._lines(settings)
        if lines not in self._plain:
            composed = self._compose(lines)
            config = _as_dict(OmegaConf.masked_copy(composed, [str(k) for k in composed if k != "hydra"]))
            self._check_files(config, composed.hydra.runtime.choices)
            for kind, name, _ in filter(_is_for_hydra, settings):
                if kind in KINDS:  # a preset's own `type` must not undo a choice
                    config[kind]["type"] = _type_of(kind, name) or config[kind].get("type")
            self._plain[lines] = config
        return self._plain[lines]

    def _check_files(self, config: dict[str, Any], choices: DictConfig) -> None:
        """Catches the slips in a user's preset or experiment that Hydra takes in silence."""
        name = config.setdefault("algo", choices.algo)
        for group in ("algo", "experiment"):
            if isinstance(config.get(group), dict | list):
                raise ConfigError(
                    f"conf/{group}/{choices[group]}.yaml must start with '# @package _global_'."
                )
        misplaced = [kind for kind in (*KINDS, "tracking") if not isinstance(config.get(kind, {}), dict)]
        if name != choices.algo and name in self._options["algo"]:
            if self._compose((f"algo={choices.algo}",)).get("algo") == name:
                config["algo"] = choices.algo  # a copy of a preset must not pass for the original
            else:
                misplaced.append("algo")
        for group in misplaced:
            file = f"experiment/{choices.experiment}" if choices.experiment else f"algo/{choices.algo}"
            raise ConfigError(
                f"'{group}: {config[group]}' in conf/{file}.yaml chooses nothing. "
                f"Put '- override /{group}: {config[group]}' in its defaults list."
            )

    def _drop_parameters_of_swapped_parts(self, config: dict[str, Any], settings: Sequence[Setting]) -> None:
        """A part swapped by name keeps only those of the preset's parameters that it has too."""
        for kind in PARTS:
            part = config.get(kind)
            known = registry.components(kind)
            if not isinstance(part, dict) or part.get("type") not in known:
                continue
            foreign = part.keys() - registry.defaults(known[part["type"]]).keys() - {"type"}
            earlier = self._before_swaps(settings, kind)
            while foreign and (unswapped := next(earlier, None)) is not None:
                original = self._groups(unswapped).get(kind, {})
                if original.get("type") != part["type"]:
                    # A value that differs was written for the new part, so it stays and is refused.
                    for key in [key for key in foreign & original.keys() if part[key] == original[key]]:
                        del part[key]
                        foreign.remove(key)

    def _before_swaps(self, settings: Sequence[Setting], kind: str) -> Iterator[list[Setting]]:
        """The settings as they were before the command line, the experiment and each preset had its say."""
        yield _without(settings, kind)
        algo = self.hydra(settings).runtime.choices.algo
        yield _preset(algo)
        for ancestor in presets.lineage(presets.options("algo")[algo])[:-1]:
            yield _preset(ancestor.stem)


def _preset(name: str) -> list[Setting]:
    return [Setting("algo", name, f"algo={name}")]


def _type_of(kind: str, option: str) -> str | None:
    file = presets.options(kind).get(option)
    return OmegaConf.select(OmegaConf.load(file), "type") if file else option


def _without(settings: Sequence[Setting], key: str) -> list[Setting]:
    return [setting for setting in settings if setting.key != key]


def _is_for_hydra(setting: Setting) -> bool:
    chooses = setting.key in GROUPS and not isinstance(setting.value, dict)
    return chooses or setting.key.startswith(("hydra.", "hydra/"))


def interpolate(node: Any, config: Mapping[str, Any], hydra_settings: Mapping[str, Any]) -> Any:
    """Plain data with each `${...}` filled in from a run's config and Hydra's settings."""
    if "${" not in repr(node):
        return node
    with explained():
        whole = OmegaConf.create({**config, "hydra": hydra_settings, "_wanted": {"node": node}})
        return _as_dict(whole["_wanted"], resolve=True)["node"]


def _as_dict(config: DictConfig, resolve: bool = False) -> dict[str, Any]:
    content: Any = OmegaConf.to_container(config, resolve=resolve)
    return content


def _warn_of_hidden_files() -> None:
    for file in sorted(Path("conf").glob("*/*.yaml")):
        packaged = CONF / file.relative_to("conf")
        if packaged.is_file() and packaged.read_bytes() != file.read_bytes():
            warn(f"{file} is not used, because a built-in option has that name. Rename it.")
