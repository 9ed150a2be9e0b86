"""The keys of a run's config: sets one by its dotted name, and refuses those that mean nothing."""

from collections.abc import Iterator, Mapping
from typing import Any

from ntga_framework.core import registry
from ntga_framework.core.algorithm import PARTS, SETTINGS
from ntga_framework.core.interfaces import KINDS
from ntga_framework.system.errors import ConfigError, unknown

_SECTIONS = {"budget": ("births", "seconds"), "checkpoint": ("seconds",)}
_TOP = ("algo", "instance", *PARTS, *SETTINGS, "seed", *_SECTIONS, "force", "tracking")
HYDRA_KEYS = ("hydra.run.dir", "hydra.sweep.dir", "hydra.sweep.subdir", "hydra/launcher")
_NOT_GIVEN = "???"


def assign(config: dict[str, Any], key: str, value: Any) -> None:
    """Sets `key`. A component's keys are left for the registry to check, so they need not be in any file."""
    *path, last = key.split(".")
    if key.split(".")[0] not in _TOP:
        raise _unknown_key(key, config)
    node = config
    for name in path:
        child = node.get(name)
        if node is not config and path[0] in KINDS and not isinstance(child, dict):
            held = child or _default(path[0], node, name)  # a component given by its name alone
            child = node[name] = {"type": held} if isinstance(held, str) else None
        if not isinstance(child, dict):
            raise _unknown_key(key, config)
        node = child
    if isinstance(node.get(last), dict) and isinstance(value, dict):
        for name, item in value.items():
            assign(config, f"{key}.{name}", item)
    else:
        node[last] = value


def _default(kind: str, spec: Mapping[str, Any], parameter: str) -> Any:
    component = registry.components(kind).get(str(spec.get("type")))
    return registry.defaults(component).get(parameter) if component else None


def checked(config: dict[str, Any]) -> dict[str, Any]:
    """The config without the parameters marked `???`, if it has every key that a run needs and no other."""
    for key in config.keys() - _TOP:
        raise _unknown_key(str(key), config)
    missing = [key for key in _TOP if key not in config]
    if missing:
        raise ConfigError(f"algo={config['algo']} is not a whole preset: it lacks {', '.join(missing)}.")
    for section, names in _SECTIONS.items():
        dotted = [f"{section}.{name}" for name in names]
        if not isinstance(config[section], Mapping):
            raise ConfigError(f"{section} is a group of keys: set {' or '.join(dotted)}.")
        for name in config[section].keys() - names:
            raise unknown("key", f"{section}.{name}", dotted)
    for kind in KINDS:
        if isinstance(config[kind], Mapping):
            config[kind] = {name: value for name, value in config[kind].items() if value != _NOT_GIVEN}
    return config


def _unknown_key(key: str, config: Mapping[str, Any]) -> ConfigError:
    known = {*_TOP, *_dotted({name: config.get(name) for name in _TOP}), "experiment", *HYDRA_KEYS}
    same_ending = [name for name in sorted(known) if name.endswith(f".{key}")]
    nearest = str(unknown("key", key, known)).split(" Choices:")[0]
    if same_ending:
        nearest = f"Unknown key '{key}'. Did you mean {' or '.join(map(repr, same_ending))}?"
    return ConfigError(f"{nearest} 'ntga --help' and 'ntga list' show the keys.")


def _dotted(node: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in node.items():
        if isinstance(value, Mapping):
            yield from _dotted(value, f"{prefix}{name}.")
        elif name != "type":
            yield f"{prefix}{name}"
