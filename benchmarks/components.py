"""What each component does to sNTGA on euclidAB300, at equal births and at equal seconds.

    python -m benchmarks.components [--seeds 3] [--births 300000] [--seconds 4]

One run gives both figures. Finished runs are kept in outputs/benchmarks, so a second call goes on.
"""

import argparse
import json
import statistics
from pathlib import Path
from typing import Any

from ntga_framework import Observer, load_instance, solve
from ntga_framework.core.engine import Engine
from ntga_framework.pareto.measures import measure

CHANGES: dict[str, dict[str, Any]] = {
    "(none)": {},
    **{f"crossover={name}": {"crossover": name} for name in ("eax", "erx", "pmx", "cycle")},
    **{f"mutation={name}": {"mutation": name} for name in ("insertion", "swap", "scramble", "double_bridge")},
    **{f"local_search={name}": {"local_search": name} for name in ("two_opt", "or_opt", "lin_kernighan")},
    **{f"selection={name}": {"selection": name} for name in ("centre", "gap")},
    "selection=gap selection.balanced=true": {"selection": {"type": "gap", "balanced": True}},
    "start=greedy": {"start": "greedy"},
    "topology=islands": {"topology": "islands"},
}


class TwoReadings(Observer):
    """Reads HV when the births are reached and when the seconds are, and then stops the run."""

    def __init__(self, births: int, seconds: float) -> None:
        self.births, self.seconds = births, seconds
        self.readings: dict[str, float] = {}

    def on_generation(self, engine: Engine) -> None:
        search, seconds = engine.search, engine.clock.seconds
        for key, reached in (("births", search.births >= self.births), ("seconds", seconds >= self.seconds)):
            if reached and key not in self.readings:
                self.readings[key] = measure(search.bounds.normalise(search.archive.costs), search.births).hv
        if len(self.readings) == 2:
            self.readings["pace"] = 1e6 * seconds / search.births
            engine.stop()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--births", type=int, default=300_000)
    parser.add_argument("--seconds", type=float, default=4)
    given, problem = parser.parse_args(), load_instance("euclidAB300")
    store = Path(f"outputs/benchmarks/components_{given.births}_{given.seconds:g}.json")
    store.parent.mkdir(parents=True, exist_ok=True)
    done = json.loads(store.read_text()) if store.exists() else {}
    print(f"| change | HV at {given.births:,} births | HV at {given.seconds:g} s | µs per birth |")
    print("|---|--:|--:|--:|")
    for title, changes in CHANGES.items():
        runs = done.setdefault(title, [])
        for seed in range(len(runs), given.seeds):
            observer = TwoReadings(given.births, given.seconds)
            solve(problem, "sntga", births=10**12, seed=seed, observers=[observer], **changes)
            runs.append(observer.readings)
            store.write_text(json.dumps(done))
        births, seconds, pace = (
            statistics.median(run[key] for run in runs) for key in ("births", "seconds", "pace")
        )
        print(f"| `{title}` | {births:.4f} | {seconds:.4f} | {pace:.1f} |", flush=True)


if __name__ == "__main__":
    main()
