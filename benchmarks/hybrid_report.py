"""Turns the stored runs of hybrid.py into the tables and the figure of docs/hybrid.md."""

import re
from collections.abc import Iterable, Iterator, Sequence
from math import inf
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from ntga_framework.plots import style

Row = dict[str, Any]


class Target(NamedTuple):
    instance: str
    score: str
    level: float
    seconds: int


TARGETS = (
    Target("kroAB100", "coverage", 0.9, 5),
    Target("kroAB100", "coverage", 0.99, 60),
    Target("euclidAB100", "coverage", 0.9, 5),
    Target("euclidAB100", "coverage", 0.99, 60),
    Target("euclidAB300", "hv_ratio", 0.9999, 60),
    Target("euclidAB300", "hv_ratio", 1, 900),
    Target("euclidAB500", "hv_ratio", 0.9998, 120),
    Target("euclidAB500", "hv_ratio", 1, 900),
)
METHODS = {"hybrid": "hybrid", "sntga": "sNTGA", "moea_nsm": "MOEA/NSM", "pymoo": "pymoo NSGA-II"}


def runs_of(rows: list[Row], part: str, instance: str) -> list[Row]:
    return [row for row in rows if (row["part"], row["instance"]) == (part, instance)]


def targets(rows: list[Row]) -> Iterator[Sequence[object]]:
    yield "instance", "goal", "allowed (s)", "median (s)", "each seed (s)"
    for instance, score, level, allowed in TARGETS:
        times = [run["met"].get(f"{score} {level}", inf) for run in runs_of(rows, "targets", instance)]
        if times:
            goal = f"coverage above {level:.0%}" if score == "coverage" else f"HV ratio above {level}"
            middle, *each = (f"{time:.1f}" if time < inf else "not met" for time in (median(times), *times))
            yield instance, goal, allowed, middle, ", ".join(each)


def paper(rows: list[Row], published: dict[str, float | None]) -> Iterator[Sequence[object]]:
    yield "instance", "seeds", "median HV after 3 s", "the paper's best mean"
    for instance, best in published.items():
        if found := [run["scores"]["3"]["hv"] for run in runs_of(rows, "paper", instance)]:
            yield (
                instance,
                len(found),
                f"{median(found):.4f}",
                f"{best:.4f}" if best else "not in the reference data",
            )


def single(rows: list[Row], optima: dict[str, int]) -> Iterator[Sequence[object]]:
    yield "instance", "optimum", "runs that reach it", "worst excess", "longest run (s)"
    for instance, optimum in optima.items():
        if runs := runs_of(rows, "optima", instance):
            lengths = [-run["final"]["shortness"] for run in runs]
            reached, excess = f"{lengths.count(optimum)} of {len(runs)}", f"{max(lengths) / optimum - 1:.3%}"
            yield instance, f"{optimum:,}", reached, excess, f"{max(run['searched'] for run in runs):.2f}"


def large(rows: list[Row]) -> Iterator[Sequence[object]]:
    yield "search (s)", "points", "peak memory (MB)", "writing the results (s)"
    for run in runs_of(rows, "large", "euclid1000"):
        points = run["final"]["points"]
        yield f"{run['searched']:.2f}", f"{points:,}", f"{run['megabytes']:,.0f}", f"{run['writing']:.1f}"


def markdown(lines: Iterable[Sequence[object]]) -> str:
    header, *body = lines
    if not body:
        return "Not measured."
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in (header, ["---"] * len(header), *body))


def draw(rows: list[Row], path: Path) -> None:
    figure = style.page(3.0)
    whole, close = figure.subplots(1, 2)
    runs, handles = {run["algo"]: run["scores"] for run in runs_of(rows, "peers", "euclidAB300")}, []
    for index, algo in enumerate(METHODS):
        ratios = {float(moment): scores["hv_ratio"] for moment, scores in runs.get(algo, {}).items()}
        handles += whole.plot(list(ratios), list(ratios.values()), marker=".", **style.pen(index))
        if algo == "hybrid":
            late = {moment: ratio for moment, ratio in ratios.items() if moment >= 2}
            close.plot(list(late), list(late.values()), marker=".", **style.pen(index))
    for axes, title in ((whole, "euclidAB300"), (close, "The hybrid from 2 s, enlarged")):
        style.dress(axes, "seconds of search", "HV ratio to the best known front", title)
        axes.axhline(1, color=style.INK, linewidth=0.6)
    for axes, ticks in ((whole, (0.1, 1, 10, 60)), (close, (2, 5, 10, 20, 60))):
        axes.set_xscale("log")
        axes.set_xticks(ticks, map(str, ticks))
        axes.minorticks_off()
    style.legend(figure, handles, list(METHODS.values()))
    figure.set_dpi(130)
    style.save(figure, path)


def report(rows: list[Row], published: dict[str, float | None], optima: dict[str, int], docs: Path) -> None:
    """Rewrites what stands between each pair of markers in the page."""
    page = docs / "hybrid.md"
    text = page.read_text(encoding="utf-8")
    tables = {
        "targets": targets(rows),
        "paper": paper(rows, published),
        "optima": single(rows, optima),
        "large": large(rows),
    }
    for name, lines in tables.items():
        content = markdown(lines)
        text = re.sub(rf"(?s)(<!-- {name} -->\n).*?(<!-- end -->)", rf"\g<1>{content}\n\g<2>", text)
        print(content, end="\n\n")
    page.write_text(text, encoding="utf-8")
    draw(rows, docs / "images" / "hybrid.png")
