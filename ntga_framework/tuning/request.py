"""Reads the overrides of `ntga tune` into runs to score, values to hold and a space to search."""

import contextlib
import functools
import json
from collections.abc import Iterable, Mapping

from ntga_framework.config import overrides
from ntga_framework.config.compose import Composer
from ntga_framework.config.composed import Composed
from ntga_framework.config.layers import Spec
from ntga_framework.config.overrides import Setting
from ntga_framework.config.run_config import RunConfig
from ntga_framework.core.algorithm import PARTS, SETTINGS
from ntga_framework.core.problem import Problem
from ntga_framework.runs import instances
from ntga_framework.system.errors import ConfigError
from ntga_framework.tuning.space import Choices, Point, Space, Span, default_space, span

_DEFAULT_CASES = ("instance=euclidAB100,euclidCD100", "seed=range(3)")
_ABSENT = object()


class Request:
    def __init__(self, lines: Iterable[str]) -> None:
        self._composer = Composer(lines := list(lines))
        self.held: dict[str, Setting] = {}
        self.space: Space = {}
        varied = self._composer.read(_DEFAULT_CASES, sweep=True)
        for line in lines:
            key = line.partition("=")[0].lstrip("+")
            if key.partition(".")[0] in ("instance", "seed"):
                varied |= self._composer.read([line], sweep=True)
            else:
                self._add(key, line)
        self._cases = overrides.expand(varied)
        load = functools.cache(lambda instance: instances.load(json.loads(instance)))
        composed = [self._composer.compose([*self.held.values(), *case]) for case in self._cases]
        self.problems: list[Problem] = [load(json.dumps(each.instance)) for each in composed]
        """One for each run of a trial."""
        self.presets = [each.checked(problem) for each, problem in zip(composed, self.problems, strict=True)]
        self.preset = self.presets[0]
        """The config that the trials have to beat."""
        self.is_default = not self.space
        self._check_space()
        usual = default_space(self.preset, self.problems) if self.is_default else {}
        self.space |= {key: values for key, values in usual.items() if key not in self.held}
        for key, values in self.space.items():
            if isinstance(values, Span) and type(_lookup(self.preset.algorithm, key)) is int:
                self.space[key] = values._replace(low=round(values.low), high=round(values.high))

    def _add(self, key: str, line: str) -> None:
        if key.startswith("hydra") or key in ("experiment", "force", "initial"):
            raise ConfigError(f"ntga tune does not take {key}: it makes its own runs, one at a time.")
        self.held.pop(key, None)
        self.space.pop(key, None)
        values: Choices | Span | None = span(line)
        if values is None:
            [settings] = self._composer.read([line], sweep=True).values()
            if len(settings) == 1:
                [self.held[key]] = settings
                return
            if any(isinstance(setting.value, list | dict) for setting in settings):
                raise ConfigError(f"'{line}' cannot be searched: a choice is a name or a number, not a list.")
            values = Choices(tuple(dict.fromkeys(setting.value for setting in settings)))
        if key.partition(".")[0] not in (*PARTS, *SETTINGS):
            self._composer.compose([_setting(key, values.values[0])])
            raise ConfigError(f"{key} takes one value in a study. Only the algorithm's keys can be searched.")
        self.space[key] = values

    def preset_point(self) -> Point:
        """Where the preset lies in the space. Empty if it lies outside."""
        found = {key: _lookup(self.preset.algorithm, key) for key in self.space}
        point = {key: value["type"] if isinstance(value, dict) else value for key, value in found.items()}
        return point if all(self.space[key].holds(value) for key, value in point.items()) else {}

    def config(self, point: Point, case: int = 0) -> tuple[RunConfig, Point]:
        """The config of one run at a point, and the part of the point that counts.

        A parameter counts only if the components chosen there have it.
        """
        wanted = self.held | {key: _setting(key, value) for key, value in point.items()}
        taken = {
            key: each for key, each in wanted.items() if "." not in key or key.split(".")[0] not in PARTS
        }
        for depth in sorted({key.count(".") for key in wanted.keys() - taken}):
            shape = self._composed(taken, case).checked(self.problems[case]).algorithm
            taken |= {
                k: v for k, v in wanted.items() if k.count(".") == depth and _lookup(shape, k) is not _ABSENT
            }
        counted = {key: value for key, value in point.items() if key in taken}
        return self._composed(taken, case).checked(self.problems[case]), counted

    def _composed(self, settings: Mapping[str, Setting], case: int = 0) -> Composed:
        return self._composer.compose([*self._cases[case], *settings.values()])

    def _check_space(self) -> None:
        """Refuses a key or a value that is wrong by itself and beside any one value of another key."""
        singles = [{key: value} for key, values in self.space.items() for value in values.values]
        for single in singles:
            others = (other for other in [{}, *singles] if other.keys() != single.keys())
            if not any(self._works(other | single) for other in others):
                [(key, value)] = single.items()
                self._composed(self.held | {key: _setting(key, value)}).checked(self.problems[0])
                raise ConfigError(f"{key}={value} has no effect on {self.preset.algo}. Leave it out.")

    def _works(self, point: Point) -> bool:
        with contextlib.suppress(ConfigError):
            return self.config(point)[1] == point
        return False

    def definition(self) -> Spec:
        """All that must stay the same for a study to be resumed, as JSON gives it back."""
        content = {
            "preset": self.preset.algorithm,
            "budget": self.preset.budget.spec(),
            "space": {key: str(values) for key, values in self.space.items()},
            "seeds": [preset.seed for preset in self.presets],
            "instances": [problem.digest() for problem in self.problems],
        }
        return json.loads(json.dumps(content))


def _setting(key: str, value: object) -> Setting:
    return Setting(key, value, f"{key}={value}")


def _lookup(node: object, key: str) -> object:
    for name in key.split("."):
        node = node.get(name, _ABSENT) if isinstance(node, Mapping) else _ABSENT
    return node
