"""`ntga sync`: uploads the runs that MLflow has missed."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from ntga_framework.config.tracking import TrackingSettings, display, from_overrides
from ntga_framework.storage.run_folder import not_a_run, read_status, run_folders
from ntga_framework.system.errors import InputError, NtgaError
from ntga_framework.system.messages import say, warn
from ntga_framework.tracking import link
from ntga_framework.tracking.mlflow_run import DELETED, THERE, UPLOADED
from ntga_framework.tracking.sqlite_store import StoreError
from ntga_framework.tracking.sync import plan, upload


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="ntga sync",
        usage="%(prog)s [FOLDER ...] [tracking.uri=URI] [tracking.experiment=NAME]",
        description="Uploads the results that MLflow lacks, each once. A run goes to the store and the "
        "experiment that it was made for, unless others are given.",
    )
    parser.add_argument(
        "folders",
        nargs="*",
        type=Path,
        metavar="FOLDER",
        help="a run, or a folder of runs, even if made with tracking=none (default: tracked runs in outputs)",
    )
    given, rest = from_overrides(argv)
    roots = parser.parse_args(rest).folders
    if given:
        TrackingSettings.of(given)
    counts: Counter[str] = Counter()
    unreachable: set[str] = set()
    for folder in _folders(roots):
        counts[_sync(folder, given, unreachable)] += 1
    outcomes = (UPLOADED, THERE, DELETED, "without a result", "failed")
    told = ", ".join(f"{counts[outcome]} {outcome}" for outcome in outcomes if counts[outcome])
    say(f"Runs: {told}." if counts else "Nothing to upload: there is no tracked run in outputs.")
    return 1 if counts["failed"] else 0


def _folders(roots: list[Path]) -> list[Path]:
    if not roots:
        return [folder for folder in run_folders(Path("outputs")) if (folder / link.FILE).exists()]
    found: dict[Path, Path] = {}
    for root in roots:
        inside = {folder.resolve(): folder for folder in run_folders(root)}
        if not inside:
            raise not_a_run(root)
        found |= inside
    return list(found.values())


def _sync(folder: Path, given: dict[str, str], unreachable: set[str]) -> str:
    """Uploads one run and names the outcome. A store that fails is not tried again."""
    if read_status(folder) is None:
        warn(f"{folder} has no result. If it is not running, 'ntga resume' finishes it.")
        return "without a result"
    try:
        store, known = plan(folder, **given)
        if store not in unreachable:
            try:
                if (outcome := upload(folder, **given)) == UPLOADED:
                    say(f"Uploaded {folder} to '{plan(folder)[1].experiment}' in {display(store)}.")
                return outcome
            except StoreError as error:
                unreachable.add(store)
                warn(f"{error} Try again later, or name another store with tracking.uri=URI.")
        return THERE if known.uploaded == link.result_digest(folder) else "failed"
    except NtgaError as error:
        say(f"Error: {error}" if isinstance(error, InputError) else f"Error: {folder}: {error}", sys.stderr)
        return "failed"
