"""A run's config once it has been checked."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass

from ntga_framework.config.layers import ALGORITHM, Spec
from ntga_framework.config.tracking import TrackingSettings
from ntga_framework.core.budget import Budget
from ntga_framework.core.parameters import convert
from ntga_framework.core.search import thread_count
from ntga_framework.system.errors import ConfigError, require_range, unknown
from ntga_framework.system.messages import count, duration
from ntga_framework.system.passwords import hide_password

LIMITS = tuple(field.name for field in dataclasses.fields(Budget))


@dataclass(frozen=True)
class RunConfig:
    """The algorithm and the instance are specs, so that a stored run is read without its plugins."""

    algorithm: Spec
    instance: Spec
    seed: int
    budget: Budget
    checkpoint_seconds: float
    tracking: TrackingSettings
    initial: str | None = None
    """The run folder whose front it starts from."""
    force: bool = False
    page: bool | None = None
    """Whether front.html is written. By default a single run writes it, and a sweep's does not."""
    threads: int | None = None
    """By default a single run uses the cores that it may, and a sweep's job uses one."""
    substituted: dict[str, str] = dataclasses.field(default_factory=dict)
    """The parts of the preset that gave way to the problem's."""

    @classmethod
    def of(cls, config: Spec) -> "RunConfig":
        """Checks all but the algorithm and the instance."""
        seed = convert("seed", config["seed"], int)
        require_range("seed", seed, 0)
        seconds = convert(
            "checkpoint.seconds", _section(config, "checkpoint", "seconds").get("seconds"), float
        )
        if seconds <= 0:
            raise ConfigError(f"checkpoint.seconds must be above 0, not {seconds}.")
        tracking = TrackingSettings.of(config["tracking"])
        if tracking.uri:  # it may come from a config file
            tracking = dataclasses.replace(tracking, uri=hide_password([tracking.uri])[0])
        return cls(
            {key: config[key] for key in ALGORITHM},
            config["instance"],
            seed,
            budget_of(config),
            seconds,
            tracking,
            convert("initial", config.get("initial"), str | None),
            convert("force", config.get("force", False), bool),
            convert("page", config.get("page"), bool | None),
            thread_count(config.get("threads")),
            config.get("substituted", {}),
        )

    def plain(self) -> Spec:
        """As `run.json` holds it, and as `of` takes it."""
        newer = {
            "initial": self.initial,
            "page": self.page,
            "threads": self.threads,
            "substituted": self.substituted or None,
        }
        return {
            **self.algorithm,
            "instance": self.instance,
            "seed": self.seed,
            "budget": self.budget.spec(),
            "checkpoint": {"seconds": self.checkpoint_seconds},
            "tracking": dataclasses.asdict(self.tracking),
            **{key: value for key, value in newer.items() if value is not None},
        }

    @property
    def algo(self) -> str:
        return self.algorithm["algo"]

    @property
    def limits(self) -> str:
        """The budget in words."""
        births, seconds, evaluations, stagnation = dataclasses.astuple(self.budget)
        texts = (
            births and count(births, "birth"),
            evaluations and count(evaluations, "evaluation"),
            seconds and duration(seconds),
            stagnation and f"{count(stagnation, 'generation')} without gain",
        )
        return " or ".join(filter(None, texts)) or "its default budget"


def budget_of(config: Spec) -> Budget:
    return Budget(**_section(config, "budget", *LIMITS))


def _section(config: Spec, section: str, *names: str) -> Spec:
    dotted = [f"{section}.{name}" for name in names]
    if not isinstance(config[section], Mapping):
        raise ConfigError(f"{section} is a group of keys: set {dotted[0]}, for example.")
    for name in config[section].keys() - names:
        raise unknown("key", f"{section}.{name}", dotted)
    return config[section]
