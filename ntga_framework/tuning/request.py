"""Reads the overrides of `ntga tune` into runs to score, values to hold and a space to search."""

import contextlib
import copy
import functools
import json
from collections.abc import Iterable, Mapping
from typing import Any

from ntga_framework.config import overrides
from ntga_framework.config.compose import Composer
from ntga_framework.config.overrides import Setting
from ntga_framework.core.algorithm import PARTS, SETTINGS
from ntga_framework.storage.job import settle
from ntga_framework.system.errors import ConfigError
from ntga_framework.tuning.space import Choices, Point, Space, Span, default_space, span

_DEFAULT_CASES = ("instance=euclidAB100,euclidCD100", "seed=range(3)")
_ABSENT = object()


class Request:
    def __init__(self, lines: Iterable[str]) -> None:
        self._composer = Composer()
        self._held: list[Setting] = []
        self.space: Space = {}
        varied = self._composer.read(_DEFAULT_CASES, sweep=True)
        for line in lines:
            key = line.partition("=")[0].lstrip("+")
            if key.partition(".")[0] in ("instance", "seed"):
                varied |= self._composer.read([line], sweep=True)
            else:
                self._add(key, line)
        self.held_keys = {setting.key for setting in self._held}
        self.preset = settle(self._composer.resolve(self._held))
        """The config that the trials have to beat."""
        cases = (settle(self._composer.resolve([*self._held, *case])) for case in overrides.expand(varied))
        self.cases = [{key: case[key] for key in ("instance", "seed")} for case in cases]
        if self.space:
            self._check_space()
        else:
            self.space = {k: v for k, v in default_space(self.preset).items() if k not in self.held_keys}
        for key, values in self.space.items():
            if isinstance(values, Span) and type(_lookup(self.preset, key)) is int:
                self.space[key] = Span(round(values.low), round(values.high), values.log, values.step)

    def _add(self, key: str, line: str) -> None:
        if key.startswith("hydra") or key in ("experiment", "force"):
            raise ConfigError(f"ntga tune does not take {key}: it makes its own runs, one at a time.")
        self._held = [setting for setting in self._held if setting.key != key]
        self.space.pop(key, None)
        values: Choices | Span | None = span(line)
        if values is None:
            [settings] = self._composer.read([line], sweep=True).values()
            if len(settings) == 1:
                self._held += settings
                return
            if any(isinstance(setting.value, list | dict) for setting in settings):
                raise ConfigError(f"'{line}' cannot be searched: a choice is a name or a number, not a list.")
            values = Choices(tuple(dict.fromkeys(setting.value for setting in settings)))
        if key.partition(".")[0] not in (*PARTS, *SETTINGS):
            self._composer.resolve([Setting(key, values.values[0], f"{key}={values.values[0]}")])
            raise ConfigError(f"{key} takes one value in a study. Only the algorithm's keys can be searched.")
        self.space[key] = values

    def preset_point(self) -> Point:
        """Where the preset lies in the space. Empty if it lies outside."""
        found = {key: _lookup(self.preset, key) for key in self.space}
        point = {key: value["type"] if isinstance(value, dict) else value for key, value in found.items()}
        return point if all(self.space[key].holds(value) for key, value in point.items()) else {}

    def config(self, point: Point) -> tuple[dict[str, Any], Point]:
        """The config at a point, and the part of the point that counts.

        A parameter counts only if the components chosen there have it.
        """
        counted: Point = {}
        given = {setting.key: setting.value for setting in self._held} | point
        settings = [setting for setting in self._held if not _is_parameter(setting.key)]
        for depth in sorted({key.count(".") for key in given}):
            shape = settle(self._composer.resolve(settings))
            for key, value in given.items():
                wanted = key in point or _is_parameter(key)
                if key.count(".") == depth and wanted and _lookup(shape, key) is not _ABSENT:
                    settings.append(Setting(key, copy.deepcopy(value), f"{key}={value}"))
                    counted |= {key: value} if key in point else {}
        return self._composer.resolve(settings), counted

    def _check_space(self) -> None:
        """Refuses a key or a value that is wrong by itself and beside any one value of another key."""
        singles = [{key: value} for key, values in self.space.items() for value in values.values]
        for single in singles:
            others = (other for other in [{}, *singles] if other.keys() != single.keys())
            if not any(self._works(other | single) for other in others):
                [(key, value)] = single.items()
                settle(self._composer.resolve([*self._held, Setting(key, value, f"{key}={value}")]))
                raise ConfigError(f"{key}={value} has no effect on {self.preset['algo']}. Leave it out.")

    def _works(self, point: Point) -> bool:
        with contextlib.suppress(ConfigError):
            config, counted = self.config(point)
            return bool(settle(config)) and counted == point
        return False

    def definition(self, digests: list[str]) -> dict[str, Any]:
        """All that must stay the same for a study to be resumed, as JSON gives it back."""
        content = {
            "preset": {key: self.preset[key] for key in ("algo", *PARTS, *SETTINGS)},
            "budget": self.preset["budget"],
            "space": {key: str(values) for key, values in self.space.items()},
            "seeds": [case["seed"] for case in self.cases],
            "instances": digests,
        }
        return json.loads(json.dumps(content))


def _is_parameter(key: str) -> bool:
    return "." in key and key.partition(".")[0] in PARTS


def _lookup(config: Mapping[str, Any], key: str) -> Any:
    def child(node: Any, name: str) -> Any:
        return node.get(name, _ABSENT) if isinstance(node, Mapping) else _ABSENT

    return functools.reduce(child, key.split("."), config)
