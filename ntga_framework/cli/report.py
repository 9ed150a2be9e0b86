"""`ntga report`: compares the runs of an experiment, or of some folders."""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from ntga_framework.config.tracking import TrackingSettings, from_overrides
from ntga_framework.system.errors import ConfigError, InputError, NtgaError
from ntga_framework.system.locations import slug
from ntga_framework.system.messages import count, say, warn

if TYPE_CHECKING:
    from ntga_framework.reports.run import Run, Unusable

_EXAMPLES = """\
tracking.uri=URI names the MLflow store. The report of an experiment is logged to it, unless tracking=none.
That of folders needs no store, and is logged only with tracking.experiment=NAME.

examples:
  ntga report study --out report
  ntga report outputs/sweeps/study --out report --reference fronts/
  ntga report study --name sntga sNTGA --name 'cntga, crossover=erx' 'cNTGA with ERX'
  ntga report study --fronts pymoo pymoo/euclidAB100_*.csv --compare sntga pymoo
"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "ntga report",
        description="Writes report.html, with tables as CSV, Markdown and LaTeX and figures as PNG and PDF.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "sources",
        nargs="*",
        metavar="SOURCE",
        help="an MLflow experiment, or a folder with runs in or below it",
    )
    add("--out", type=Path, metavar="DIR", help="where to write (default: outputs/reports/SOURCE)")
    add(
        "--reference",
        action="append",
        default=[],
        metavar="PATH",
        help="a reference front: a file or a folder of files named for their instances, or INSTANCE=FILE",
    )
    add(
        "--fronts",
        action="append",
        default=[],
        nargs="+",
        metavar=("NAME PATH", "PATH"),
        help="another program's fronts, a file for each run, found as reference fronts are",
    )
    add(
        "--compare",
        action="append",
        default=[],
        nargs=2,
        metavar=("A", "B"),
        help="draw the attainment differences of these methods (default: the two best by HV)",
    )
    add(
        "--name",
        action="append",
        default=[],
        nargs=2,
        metavar=("METHOD", "NAME"),
        help="the name by which a method is shown in every table and figure",
    )
    return parser


def main(argv: list[str]) -> int:
    given, rest = from_overrides(argv)
    options = _parser().parse_intermixed_args([word for word in rest if word != "tracking=none"])
    if not options.sources:
        raise ConfigError(
            "Name an experiment or a folder of runs first, as in 'ntga report study --out DIR'."
        )
    if any(len(words) < 2 for words in options.fronts):
        raise ConfigError("--fronts takes a name and then files, as in '--fronts pymoo run1.csv run2.csv'.")

    from ntga_framework.reports import caveats, outside_fronts
    from ntga_framework.reports.report import PAGE, write_report
    from ntga_framework.reports.study import assemble

    found, experiments = _gather(options.sources, given.get("uri"))
    target = given.get("experiment") or next(iter(experiments), None)
    logged = target is not None and "tracking=none" not in rest
    settings = TrackingSettings(logged, given.get("uri"), target or "ntga")
    study = assemble(found)
    outside_fronts.add_references(study, options.reference)
    for name, *places in options.fronts:
        outside_fronts.add_fronts(study, name, places)
    names = dict(options.name)
    study.rename(names)
    folders = [Path(source).resolve() for source in options.sources if source not in experiments]
    title = caveats.listed(
        experiments + ([Path(os.path.commonpath(folders)).name or "runs"] if folders else [])
    )
    out = options.out or Path("outputs/reports") / slug(title)
    say(f"Comparing {count(len(study.methods), 'method')} on {count(len(study.instances), 'instance')}.")
    for note in caveats.warnings(study):
        warn(note)
    pairs = list(dict.fromkeys((names.get(a, a), names.get(b, b)) for a, b in options.compare))
    files = write_report(study, title, out, pairs, lambda instance: say(f"Drawing {instance}", sys.stderr))
    say(f"Wrote {out / PAGE}, with its tables and figures beside it.")
    if settings.enabled:
        _log(settings, out, files)
    return 0


def _gather(sources: list[str], uri: str | None) -> tuple[list[Run | Unusable], list[str]]:
    """The runs, and which of the sources are experiments: those that are not folders with runs."""
    from ntga_framework.reports.run import find_folders, read_run

    found: list[Run | Unusable] = []
    experiments = []
    for source in dict.fromkeys(sources):
        if folders := find_folders(Path(source)) if source else []:
            runs = [read_run(folder) for folder in folders]
        else:
            runs = _stored(source, uri)
            experiments.append(source)
        if len(sources) <= 5:
            say(f"Read {count(len(runs), 'run')} from the {'folder' if folders else 'experiment'} {source}.")
        found += runs
    return found, experiments


def _stored(experiment: str, uri: str | None) -> list[Run | Unusable]:
    from ntga_framework.reports.run import read_run
    from ntga_framework.tracking.store import experiment_runs

    with tempfile.TemporaryDirectory() as scratch:
        try:
            stored = experiment_runs(experiment, uri, Path(scratch))
        except ConfigError as error:
            raise InputError(
                f"'{experiment}' is not a folder with runs, nor an experiment. {error}"
            ) from error
        absent = {"finished": "unreadable: its files are not where the store says", "running": "unfinished"}
        return [
            read_run(run.folder, f"{run.name} ({run.run_id[:8]})", absent.get(run.status, run.status))
            for run in stored
        ]


def _log(settings: TrackingSettings, out: Path, files: list[Path]) -> None:
    from ntga_framework.tracking.store import log_report

    try:
        log_report(settings.experiment, settings.uri, out, files)
    except NtgaError as error:
        warn(f"The report is on disk, but could not be logged to MLflow. {error}")
    else:
        say(f"Logged it to MLflow as the run 'report' of the experiment {settings.experiment}.")
