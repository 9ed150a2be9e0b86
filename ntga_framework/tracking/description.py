"""What MLflow is told about a search apart from its measures: its name, setting, instance and source."""

import hashlib
import json
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ntga_framework import __version__
from ntga_framework.core.algorithm import PARTS, SETTINGS
from ntga_framework.storage.run_folder import RESULT, RUN, read_json, reading
from ntga_framework.system.passwords import redact
from ntga_framework.tracking import fields


@dataclass(frozen=True)
class Description:
    config: Mapping[str, object]
    instance: str
    instance_digest: str
    swept: Mapping[str, object] = field(default_factory=dict)
    """The keys that vary in the run's sweep, with its own values."""
    command: str = ""

    @classmethod
    def read(cls, folder: Path) -> "Description":
        """From `run.json`, or from the result of a run that was made from Python."""
        path = folder / (RUN if (folder / RUN).is_file() else RESULT)
        content = read_json(path)
        with reading(path):
            swept, command = dict(content.get("swept", {})), str(content.get("command", ""))
            config = {
                "algo": content["config"]["algo"],
                "seed": content["config"]["seed"],
                **content["config"],
            }
            return cls(config, str(content["instance"]), str(content["instance_digest"]), swept, command)

    @property
    def setting(self) -> str:
        """Equal for runs that differ only in their seed."""
        keys = ("algo", *PARTS, *SETTINGS, "budget")
        values = fields.parameters({key: self.config.get(key) for key in keys})
        values |= {"initial": "true"} if self.config.get("initial") else {}
        given = sorted((key, value.removesuffix(".0")) for key, value in values.items() if value != "None")
        return hashlib.sha256(json.dumps([given, self.instance, self.instance_digest]).encode()).hexdigest()[
            :32
        ]

    @property
    def label(self) -> str:
        """The name of the setting: the algorithm, the instance and the other swept keys."""
        named = ("algo", "instance", "seed")
        swept = (f"{k}={v}" for k, v in self.swept.items() if k not in named and not k.startswith("tracking"))
        words = (fields.shorten(str(self.config["algo"]), 60), fields.shorten(self.instance, 120), *swept)
        return fields.shorten(redact(" ".join(words)), 220)

    @property
    def tags(self) -> dict[str, str]:
        return {
            fields.NAME: f"{self.label} seed {self.config['seed']}",
            "algo": fields.shorten(str(self.config["algo"])),
            "instance": fields.shorten(self.instance),
            "seed": str(self.config["seed"]),
            "version": __version__,
            fields.KIND: "search",
        }


def git_commit() -> str:
    """That of the working folder, if it is in a repository."""
    try:
        asked = ["git", "rev-parse", "--verify", "--quiet", "HEAD"]
        return subprocess.run(asked, capture_output=True, text=True, timeout=5, check=False).stdout.strip()
    except (OSError, subprocess.TimeoutExpired):
        return ""
