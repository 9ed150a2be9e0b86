"""A run's config and measures as MLflow's parameters and metrics, within its limits."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from ntga_framework.system.passwords import redact

T = TypeVar("T")

KIND = "ntga.kind"
"""The tag that tells a `search` from a `setting`, a `report` or a tuning `trial`."""

KEY = "ntga.key"
"""The tag by which a run is found again."""

SETTING = "ntga.setting"
"""The tag that the seeds of one setting and instance share with their parent."""

NAME, PARENT = "mlflow.runName", "mlflow.parentRunId"
SOURCE_TAGS = ("mlflow.source.type", "mlflow.source.name", "mlflow.source.git.commit")

_LONGEST_KEY, _LONGEST_VALUE = 250, 6000


def key(name: str) -> str:
    """A name as a key. A character that MLflow refuses there, or reads as a path, is written as its code."""
    return re.sub(r"[^\w\- .]|^\.", lambda found: f"_{ord(found[0]):x}_", name)[:_LONGEST_KEY]


def tagged(tag: str, hexadecimal: str) -> str:
    """The filter for a run's key or setting. No text of a user's is ever put in a filter."""
    return f"tags.`{tag}` = '{bytes.fromhex(hexadecimal).hex()}'"


def parameters(config: Mapping[str, object], prefix: str = "") -> dict[str, str]:
    """Flattens to dotted keys."""
    flat: dict[str, str] = {}
    for name, value in config.items():
        if isinstance(value, Mapping) and value:
            flat |= parameters(value, f"{prefix}{name}.")
        else:
            flat[key(f"{prefix}{name}")] = shorten(redact(str(value)))
    return flat


def shorten(text: str, longest: int = _LONGEST_VALUE) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


def batches(items: Sequence[T], size: int = 100) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))
