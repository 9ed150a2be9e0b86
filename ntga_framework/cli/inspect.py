"""`ntga inspect`: shows what is read from files, without a run."""

import argparse

from ntga_framework.system.errors import ConfigError
from ntga_framework.system.messages import say

_EXAMPLES = """\
examples:
  ntga inspect km.csv minutes.csv
  ntga inspect roads.csv 'instance.costs=[km,toll]' instance.closed=blank
  ntga inspect times.csv instance=flow_shop
"""


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "ntga inspect",
        usage="%(prog)s FILE... [instance=NAME] [instance.KEY=VALUE ...]",
        description="Prints the stops, each objective with its source and range, and what was left out.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    words = parser.parse_args(argv).words
    keys = [word for word in words if word.lstrip("+").startswith(("instance=", "instance.")) and "=" in word]
    paths = [word for word in words if word not in keys]
    if not words:
        raise ConfigError("Give the files to read, as in 'ntga inspect km.csv minutes.csv'.")

    from ntga_framework.runs.instances import load, spec_from_overrides

    named = any(key.startswith("instance=") for key in keys)
    instance = spec_from_overrides(keys if named else ["instance=files", *keys])
    if paths and not {"path", "paths"} & instance.keys():
        raise ConfigError("This instance takes no file. Leave out the files or the instance.")
    changes = [{"path": path} for path in paths] if "path" in instance else [{"paths": paths}]
    for change in changes if paths else [{}]:
        problem = load({**instance, **change})
        say(repr(problem))
        if problem.infeasibility:
            say(problem.infeasibility)
    return 0
