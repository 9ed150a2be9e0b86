"""Tells methods apart by their settings, and names each by the few settings that set it apart."""

import json
import re
from collections.abc import Mapping, Sequence

Settings = dict[str, str]
"""Values by the key that sets them on the command line: `crossover` is `ox`, `crossover.rate` is `0.6`."""


def flatten(config: Mapping[str, object], prefix: str = "") -> Settings:
    flat = {}
    for key, value in config.items():
        if isinstance(value, Mapping):
            flat.update(flatten(value, f"{prefix}{key}."))
        else:
            path = prefix[:-1] if key == "type" and prefix else f"{prefix}{key}"
            flat[path] = value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
    return flat


def differing(methods: Sequence[Settings]) -> list[str]:
    """The keys that do not have one value in all the methods."""
    keys = dict.fromkeys(key for method in methods for key in method)
    return [key for key in keys if len({method.get(key) for method in methods}) > 1]


def labels(methods: Sequence[Settings]) -> list[str]:
    """A distinct name for each of these distinct methods.

    It has the algo if algos differ, and each key that differs among the methods of that algo. A key that
    merely follows from a swapped component, or that repeats another, is left out.
    """
    names = []
    for method in methods:
        kin = [other for other in methods if other["algo"] == method["algo"]]
        keys = [key for key in differing(kin) if key in method and not _follows(key, method, kin)]
        parts = [method["algo"]] if len(kin) < len(methods) or not keys else []
        names.append(", ".join(parts + [f"{key}={method[key]}" for key in keys]))
    return [
        f"{name} ({names[:place].count(name) + 1})" if names.count(name) > 1 else name
        for place, name in enumerate(names)
    ]


def _follows(key: str, method: Settings, kin: Sequence[Settings]) -> bool:
    steps = key.split(".")
    owners = [".".join(steps[:depth]) for depth in range(1, len(steps))]
    alike = [other for other in kin if all(other.get(owner) == method.get(owner) for owner in owners)]
    if len({other.get(key) for other in alike}) == 1:
        return True
    # A component held by another inherits from its peer: scheduler.temporary.tournament from selection's.
    peers = [peer for peer in method if peer.count(".") == 1 and peer.endswith(f".{steps[-1]}")]
    return len(steps) > 2 and any(all(o.get(peer) == o.get(key) for o in alike) for peer in peers)


def natural(name: str) -> list[tuple[str, float]]:
    """A sort key by which `rate=0.25` is before `rate=0.5`, and `size=50` before `size=100`."""
    pieces = re.findall(r"(\D*)(\d+(?:\.\d+)?(?:e[-+]\d+)?)?", name)
    return [(text, float(digits or "-1")) for text, digits in pieces]
