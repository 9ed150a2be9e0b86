"""Reads the `algo` and `instance` files without Hydra, for use from Python."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from ntga_framework.core import registry
from ntga_framework.core.algorithm import PARTS, SETTINGS, Algorithm
from ntga_framework.core.problem import Problem
from ntga_framework.errors import ConfigError, unknown
from ntga_framework.locations import CONF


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


def _with_ancestors(file: Path, heirs: tuple[Path, ...] = ()) -> tuple[dict[str, str], dict[str, Any]]:
    """A preset's choice in each group and its other keys, laid over those of the presets in its defaults."""
    if file in heirs:
        raise ConfigError(f"{file} is among its own defaults.")
    own, presets = _read(file), options("algo")
    chosen: dict[str, str] = {}
    layers: list[dict[str, Any]] = []
    for entry in own.get("defaults", []):
        if isinstance(entry, dict):
            chosen |= {group.rpartition("/")[2]: name for group, name in entry.items()}
        elif entry != "_self_":
            if entry not in presets:
                raise unknown(f"preset in the defaults of {file}:", entry, presets)
            inherited, layer = _with_ancestors(presets[entry], (*heirs, file))
            chosen, layers = chosen | inherited, [*layers, layer]
    content: dict[str, Any] = {}
    for key, value in (item for layer in (*layers, own) for item in layer.items()):
        merges = isinstance(value, dict) and isinstance(content.get(key), dict)
        content[key] = content[key] | value if merges else value
    return chosen, content


def load_algorithm(preset: str | os.PathLike[str], changes: Mapping[str, Any] | None = None) -> Algorithm:
    """A preset, by name or as a YAML file, with some parts or settings changed.

    A change to a part is a component, a name, or a mapping of parameters with or without `type`. A part
    swapped by name keeps those of the preset's parameters that it has too, as on the command line.
    """
    presets = options("algo")
    if preset not in presets and Path(preset).suffix not in (".yaml", ".yml"):
        raise unknown("algo", preset, presets)
    file = presets.get(str(preset), Path(preset))
    (chosen, content), changes = _with_ancestors(file), changes or {}
    for key in changes.keys() - {*PARTS, *SETTINGS}:
        raise unknown("setting", key, (*PARTS, *SETTINGS))
    overridden = [
        group.rpartition("/")[2]
        for entry in content.get("defaults", [])
        if isinstance(entry, dict)
        for group in entry
        if group.startswith("override")
    ]
    missing = [key for key in PARTS if key not in chosen] + [key for key in SETTINGS if key not in content]
    if missing:
        raise ConfigError(f"{file} is not a whole preset: it does not set {', '.join(missing)}.")
    spec = {"algo": file.stem} | {key: changes.get(key, content[key]) for key in SETTINGS}
    if isinstance(spec["archive"], Mapping):
        spec["archive"] = {**content["archive"], **spec["archive"]}
    for kind in PARTS:
        change = changes.get(kind, {})
        change = {"type": change} if isinstance(change, str) else change
        if not isinstance(change, Mapping):
            spec[kind] = change
            continue
        name = change.get("type", chosen[kind])
        option, tuned = _option(kind, name), content.get(kind, {})
        if (name != chosen[kind] or kind in overridden) and option["type"] in registry.components(kind):
            accepted = registry.defaults(registry.components(kind)[option["type"]])
            tuned = {key: value for key, value in tuned.items() if key in accepted}
        spec[kind] = {**option, **tuned, **change, "type": option["type"]}
    return Algorithm.from_spec(spec)
