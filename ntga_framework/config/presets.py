"""Reads the `algo` and `instance` files without Hydra, for use from Python."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from ntga_framework.core import registry
from ntga_framework.core.algorithm import PARTS, SETTINGS, Algorithm
from ntga_framework.core.budget import Budget
from ntga_framework.core.problem import Problem
from ntga_framework.core.substitution import fitted
from ntga_framework.system.errors import ConfigError, unknown
from ntga_framework.system.locations import CONF


def options(group: str) -> dict[str, Path]:
    """The files of a config group by name: the packaged ones, and those in `./conf`."""
    return {file.stem: file for root in (Path("conf"), CONF) for file in sorted(root.glob(f"{group}/*.yaml"))}


def _read(file: Path) -> dict[str, Any]:
    try:
        content = yaml.safe_load(file.read_bytes())
    except (OSError, yaml.YAMLError) as error:
        raise ConfigError(f"{file} cannot be read: {error}") from error
    if not isinstance(content, dict):
        raise ConfigError(f"{file} must hold keys and values.")
    return content


def _option(kind: str, name: str) -> dict[str, Any]:
    """The spec that `kind=name` stands for: a file of that group, or a registered component."""
    files = options(kind)
    if name in files:
        return _read(files[name])
    if name not in registry.components(kind):
        raise unknown(kind, name, {*files, *registry.components(kind)})
    return {"type": name}


def load_instance(name: str, **parameters: Any) -> Problem:
    """The problem that `instance=name` stands for."""
    return registry.build("instance", _option("instance", name) | parameters).load()


def lineage(file: Path, heirs: tuple[Path, ...] = ()) -> list[Path]:
    """The presets that a preset builds on, the oldest first, and then the preset itself."""
    if file in heirs:
        raise ConfigError(f"{file} is among its own defaults.")
    presets, files = options("algo"), []
    for entry in _read(file).get("defaults", []):
        if not isinstance(entry, dict) and entry != "_self_":
            if entry not in presets:
                raise unknown(f"preset in the defaults of {file}:", entry, presets)
            files += lineage(presets[entry], (*heirs, file))
    return [*files, file]


def _shared(kind: str, component: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a swapped-out part's parameters that the new component has too."""
    known = registry.components(kind)
    accepted = registry.defaults(known[component]) if component in known else {}
    return {key: value for key, value in parameters.items() if key in accepted}


def _choices(file: Path, defaults: list[Any]) -> dict[str, str]:
    """The option that a defaults list picks in each group."""
    for entry in defaults[defaults.index("_self_") + 1 :] if "_self_" in defaults else ():
        if not (isinstance(entry, dict) and all(group.startswith("override") for group in entry)):
            raise ConfigError(f"Put _self_ last in the defaults of {file}, so that its own values count.")
    picks = (pick for entry in defaults if isinstance(entry, dict) for pick in entry.items())
    return {group.rpartition("/")[2]: name for group, name in picks}


def _merged(file: Path) -> tuple[dict[str, str], dict[str, Any]]:
    """A preset's choice in each group and its other keys, laid over those of its ancestors."""
    chosen: dict[str, str] = {}
    content: dict[str, Any] = {}
    for ancestor in lineage(file):
        layer = _read(ancestor)
        choices = _choices(ancestor, layer.pop("defaults", []))
        for kind in PARTS:
            own = layer.get(kind, {})
            if not isinstance(own, dict):
                raise ConfigError(
                    f"'{kind}: {own}' in {ancestor} chooses nothing. Choose in its defaults list."
                )
            if "type" in own or kind in choices:
                component = own.get("type") or _option(kind, choices[kind])["type"]
                content[kind] = _shared(kind, component, content.get(kind, {}))
        chosen |= choices
        for key, value in layer.items():
            merges = isinstance(value, dict) and isinstance(content.get(key), dict)
            content[key] = content[key] | value if merges else value
    return chosen, content


def _part(kind: str, chosen: str, tuned: Mapping[str, Any], change: Any) -> Any:
    """The spec of a part: its option's file, then the preset's values, then the caller's."""
    change = {"type": change} if isinstance(change, str) else change
    if not isinstance(change, Mapping):
        return change
    option = _option(kind, change.get("type", chosen))
    component = option["type"] if "type" in change else tuned.get("type", option["type"])
    if component != option["type"]:
        option = _shared(kind, component, option)
    if component != tuned.get("type", _option(kind, chosen)["type"]):
        tuned = _shared(kind, component, tuned)
    return {**option, **tuned, **change, "type": component}


def load_algorithm(
    preset: str | os.PathLike[str],
    changes: Mapping[str, Any] | None = None,
    problem: Problem | None = None,
    budget: Budget | None = None,
) -> Algorithm:
    """A preset, by name or as a YAML file, with some parts or settings changed.

    A change to a part is a component, a name, or a mapping of parameters with or without `type`. A part
    swapped by name keeps those of the preset's parameters that it has too, as on the command line.
    """
    presets = options("algo")
    if preset not in presets and Path(preset).suffix not in (".yaml", ".yml"):
        raise unknown("algo", preset, presets)
    file = presets.get(str(preset), Path(preset))
    (chosen, content), changes = _merged(file), changes or {}
    for key in changes.keys() - {*PARTS, *SETTINGS}:
        raise unknown("setting", key, (*PARTS, *SETTINGS))
    missing = [key for key in PARTS if key not in chosen] + [key for key in SETTINGS if key not in content]
    if missing:
        raise ConfigError(f"{file} is not a whole preset: it does not set {', '.join(missing)}.")
    spec = {"algo": file.stem} | {key: changes.get(key, content[key]) for key in SETTINGS}
    if isinstance(spec["archive"], Mapping):
        spec["archive"] = {**content["archive"], **spec["archive"]}
    for kind in PARTS:
        spec[kind] = _part(kind, chosen[kind], content[kind], changes.get(kind, {}))
    return Algorithm.from_spec(spec if problem is None else fitted(spec, changes, problem, budget))


def read_option(group: str, name: str) -> dict[str, Any]:
    """The keys in the config file that `group=name` chooses, or none if there is no such file."""
    file = options(group).get(name)
    return _read(file) if file else {}
