"""`ntga list`: every preset and component, with its parameters and their defaults."""

import argparse
import dataclasses
import itertools
from collections.abc import Iterator

from ntga_framework.cli.help import hanging
from ntga_framework.config import presets
from ntga_framework.config.layers import GROUPS, Spec
from ntga_framework.core import registry
from ntga_framework.core.interfaces import ROLES
from ntga_framework.system.errors import unknown
from ntga_framework.system.messages import say

_LISTED = tuple(dict.fromkeys((*GROUPS, *ROLES)))


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="ntga list", description="Show every component with its parameters."
    )
    parser.add_argument("groups", nargs="*", default=[], metavar="GROUP", help=", ".join(_LISTED))
    groups = parser.parse_args(argv).groups or _LISTED
    for group in set(groups) - set(_LISTED):
        raise unknown("group", group, _LISTED)
    say("\n\n".join("\n".join([group, *_lines(group)]) for group in groups))
    return 0


def _lines(group: str) -> Iterator[str]:
    files, components = presets.options(group), registry.components(group) if group in ROLES else {}
    for name in presets.names(group):
        content = presets.read_option(group, name)
        text = files[name].read_text(encoding="utf-8-sig") if name in files else ""
        opening = itertools.takewhile(lambda line: line.startswith("#"), text.splitlines())
        comment = " ".join(line.lstrip("# ") for line in opening if "@package" not in line)
        if name in components:
            description = (components[name].__doc__ or "").strip().split("\n\n")[0]
            # A dataclass with no docstring is given its signature as one.
            comment = "" if description.startswith(f"{components[name].__name__}(") else description
            content = registry.defaults(components[name]) | content
            content = {key: content[key] for key in content if key != "type" and group != "view"}
        texts = [each for each in (" ".join(comment.split()), " ".join(_settings(content))) if each] or [""]
        for label, text in zip((name, ""), texts, strict=False):
            yield hanging(f"  {label:<16} ", text)


def _settings(content: Spec, prefix: str = "") -> Iterator[str]:
    """The content as the overrides that would set it."""
    for key, value in content.items():
        if key == "defaults":
            chosen = (item for entry in value if isinstance(entry, dict) for item in entry.items())
            yield from (f"{group.split()[-1].lstrip('/')}={name}" for group, name in chosen)
        elif key == "hydra":
            yield from _settings(value.get("sweeper", {}).get("params") or {})
        elif isinstance(value, dict) and value:
            yield from _settings(value, f"{prefix}{key}.")
        elif not (key == "algo" and "population" in content):
            yield f"{prefix}{key}={_written(value)}"


def _written(value: object) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_written, value))}]"
    if value is dataclasses.MISSING or value == "???":
        return "(required)"
    return {"None": "null", "True": "true", "False": "false"}.get(str(value), str(value))
