"""`ntga list`: every preset and component, with its parameters and their defaults."""

import argparse
import dataclasses
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from ntga_framework.cli.help import hanging
from ntga_framework.config import presets
from ntga_framework.config.compose import GROUPS, options
from ntga_framework.core import registry
from ntga_framework.core.interfaces import KINDS
from ntga_framework.system.errors import ConfigError, unknown
from ntga_framework.system.messages import say


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="ntga list", description="Show every component with its parameters."
    )
    parser.add_argument("groups", nargs="*", default=[], metavar="GROUP", help=", ".join(GROUPS))
    groups = parser.parse_args(argv).groups or GROUPS
    for group in set(groups) - set(GROUPS):
        raise unknown("group", group, GROUPS)
    say("\n\n".join("\n".join([group, *_lines(group)]) for group in groups))
    return 0


def _lines(group: str) -> Iterator[str]:
    files, components = presets.options(group), registry.components(group) if group in KINDS else {}
    for name in options(group):
        comment, content = _read(files[name]) if name in files else ("", {})
        if name in components:
            description = (components[name].__doc__ or "").strip().split("\n\n")[0]
            # A dataclass with no docstring is given its signature as one.
            comment = "" if description.startswith(f"{components[name].__name__}(") else description
            content = registry.defaults(components[name]) | content
            content.pop("type", None)
        texts = [text for text in (" ".join(comment.split()), " ".join(_settings(content))) if text] or [""]
        for label, text in zip((name, ""), texts, strict=False):
            yield hanging(f"  {label:<16} ", text)


def _read(file: Path) -> tuple[str, dict[str, Any]]:
    """A config file's opening comment and its content."""
    try:
        text = file.read_text(encoding="utf-8-sig")
        content = dict(yaml.safe_load(text) or {})
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise ConfigError(f"{file} cannot be read: {error}") from error
    comments = itertools.takewhile(lambda line: line.startswith("#"), text.splitlines())
    return " ".join(line.lstrip("# ") for line in comments if "@package" not in line), content


def _settings(content: dict[str, Any], prefix: str = "") -> Iterator[str]:
    """The content as the overrides that would set it."""
    for key, value in content.items():
        if key == "defaults":
            chosen = (item for entry in value if isinstance(entry, dict) for item in entry.items())
            yield from (f"{group.split()[-1].lstrip('/')}={name}" for group, name in chosen)
        elif key == "hydra":
            yield from _settings(value.get("sweeper", {}).get("params") or {})
        elif isinstance(value, dict):
            yield from _settings(value, f"{prefix}{key}.")
        elif not (key == "algo" and "population" in content):
            yield f"{prefix}{key}={_written(value)}"


def _written(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_written, value))}]"
    if value is dataclasses.MISSING or value == "???":
        return "(required)"
    return {"None": "null", "True": "true", "False": "false"}.get(str(value), str(value))
