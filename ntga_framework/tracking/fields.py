"""A run's config and measures as MLflow's parameters and metrics, within its limits."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from ntga_framework import __version__
from ntga_framework.system.passwords import redact

T = TypeVar("T")

KIND = "ntga.kind"
"""The tag that tells a `search` from a `report` or a tuning `trial`."""

KEY = "ntga.key"
"""The tag by which a run is found again."""

_LONGEST_KEY, _LONGEST_VALUE = 250, 6000


def key(name: str) -> str:
    """A name as a key. A character that MLflow refuses there, or reads as a path, is written as its code."""
    return re.sub(r"[^\w\- .]|^\.", lambda found: f"_{ord(found[0]):x}_", name)[:_LONGEST_KEY]


def with_key(hexadecimal: str) -> str:
    """The filter for a run's key. No other text is ever put in a filter."""
    return f"tags.`{KEY}` = '{bytes.fromhex(hexadecimal).hex()}'"


def parameters(config: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """Flattens to dotted keys."""
    flat: dict[str, Any] = {}
    for name, value in config.items():
        if isinstance(value, Mapping) and value:
            flat |= parameters(value, f"{prefix}{name}.")
        else:
            flat[key(f"{prefix}{name}")] = shorten(redact(str(value)))
    return flat


def shorten(text: str, longest: int = _LONGEST_VALUE) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


def search_tags(algo: str, instance: str, seed: int) -> dict[str, str]:
    return {
        "mlflow.runName": f"{shorten(algo, 60)} {shorten(instance, 120)} seed {seed}",
        "algo": shorten(algo),
        "instance": shorten(instance),
        "seed": str(seed),
        "version": __version__,
        KIND: "search",
    }


def batches(items: Sequence[T], size: int = 100) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))
