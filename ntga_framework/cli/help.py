"""`ntga --help`: examples, the config groups with their options, the keys and the commands."""

import shutil
import textwrap

from ntga_framework.cli import COMMANDS
from ntga_framework.config import presets
from ntga_framework.config.layers import GROUPS
from ntga_framework.system.messages import say

_INTRODUCTION = """\
Multi-objective optimisation of routes, schedules, and variables of any kind.

Usage: ntga [-m] KEY=VALUE ...
       ntga COMMAND ...          (each has its own --help)

Examples
  ntga algo=sntga instance=euclidAB300
  ntga algo=hybrid instance=files 'instance.paths=[km.tsp,minutes.csv]' budget.seconds=10
  ntga algo=cntga seed=3 budget.births=1000000 crossover=erx crossover.rate=0.5
  ntga -m algo=sntga,cntga 'seed=range(10)' hydra/launcher=joblib tracking.experiment=study
  ntga report study --out outputs/report"""

_KEYS = {
    "seed": "The same seed and birth budget give the same front (0)",
    "budget.births": "Stop after so many births (the algorithm's default)",
    "budget.seconds": "Stop after so much search time; given alone, it lifts the limit on births",
    "budget.evaluations": "Never evaluate more solutions than this",
    "budget.stagnation": "Stop after so many generations that hardly improve the front",
    "population": "The population's size (the preset's)",
    "archive.max_points": "Bound the size of the front",
    "archive.keep": "Which points a bounded front keeps: spread (the default) or hypervolume",
    "GROUP.PARAMETER": "A component's parameter, such as crossover.rate; 'ntga list' shows them all",
    "tracking.experiment": "The MLflow experiment, which also names a sweep's folder (ntga)",
    "tracking.uri": "The MLflow store (MLFLOW_TRACKING_URI, or else outputs/mlflow.db)",
    "checkpoint.seconds": "The time between checkpoints (60)",
    "initial": "A run folder whose front the search starts from",
    "force": "true starts afresh, even where a run has finished or could be resumed",
    "threads": "Threads for the search (all free cores for a single run, one in a sweep)",
    "page": "Whether to write front.html (true for a single run, false in a sweep)",
    "hydra.run.dir": "A run's folder (a new one in outputs/runs)",
    "hydra.sweep.dir": "A sweep's folder (outputs/sweeps/EXPERIMENT)",
    "hydra/launcher": "Where a sweep runs: basic (in sequence), joblib (on all cores) or slurm",
}
_FLAGS = {
    "-m, --multirun": "Sweep over every combination of values such as a,b or 'range(10)'",
    "--cfg job": "Show the checked config and run nothing",
    "--hydra-help": "Show Hydra's other flags, such as --info, --config-dir and shell completion",
    "--version": "Show the version",
}


def main(argv: list[str]) -> int:
    sections = {
        "Groups (algo is a preset; a choice from another group overrides the preset's)": {
            group: ", ".join(presets.names(group)) for group in GROUPS
        },
        "Keys (and their defaults)": _KEYS,
        "Options": _FLAGS,
        "Commands": COMMANDS,
    }
    say(_INTRODUCTION)
    for title, entries in sections.items():
        say(f"\n{title}")
        for name, text in entries.items():
            say(hanging(f"  {name:<20} ", text))
    return 0


def hanging(label: str, text: str) -> str:
    """`text` wrapped to the terminal, in a column beside `label`."""
    width = max(shutil.get_terminal_size((100, 24)).columns, len(label) + 30)
    return textwrap.fill(text, width, initial_indent=label, subsequent_indent=" " * len(label)) or label
