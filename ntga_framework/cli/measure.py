"""`ntga measure`: scores fronts that other programs made."""

import argparse
from pathlib import Path

from ntga_framework.system.errors import ConfigError, require_range
from ntga_framework.system.messages import say, warn

_EXAMPLES = """\
A file has one point a line and one cost per objective, with or without a header.

examples:
  ntga measure run1.csv run2.csv instance=euclidAB100 --reference exact.csv
  ntga measure front.txt instance=files 'instance.paths=[km.tsp,minutes.csv]' --format csv
"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "ntga measure",
        usage="%(prog)s FRONT_FILE... instance=NAME [instance.KEY=VALUE ...] [options]",
        description="Prints the measures of each front, normalised as this framework's own runs are.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("words", nargs="*", help=argparse.SUPPRESS)
    add("--reference", type=Path, metavar="FILE", help="adds HV ratio, coverage, IGD+ and epsilon")
    add("--births", type=int, metavar="N", help="the evaluations behind each front; adds RNI")
    add("--format", choices=("text", "csv", "md", "tex"), default="text", help="csv has every digit")
    return parser


def main(argv: list[str]) -> int:
    options = _parser().parse_intermixed_args(argv)
    overrides = [word for word in options.words if word.lstrip("+").startswith("instance") and "=" in word]
    paths = [Path(word) for word in options.words if word not in overrides]
    if not paths or not any(word.startswith("instance=") for word in overrides):
        raise ConfigError(
            "Give front files and their instance, as in 'ntga measure front.csv instance=NAME'."
        )
    if options.births is not None:
        require_range("--births", options.births, 1)

    from ntga_framework.reports.formats import BY_SUFFIX, to_text
    from ntga_framework.reports.measuring import measure_files
    from ntga_framework.runs.instances import problem_from_overrides

    table, remarks = measure_files(
        problem_from_overrides(overrides), paths, options.reference, options.births
    )
    for remark in remarks:
        warn(remark)
    say(BY_SUFFIX.get(options.format, to_text)(table).rstrip("\n"))
    return 0
