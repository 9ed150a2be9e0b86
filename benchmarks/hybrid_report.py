"""Turns the stored runs of hybrid.py into the tables and the figure of docs/hybrid.md."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import median
from typing import Any

from ntga_framework.plots import style

Row = dict[str, Any]

MOMENTS = {
    "kroAB100": (1, 5, 60),
    "euclidAB100": (1, 5, 60),
    "euclidAB300": (3, 10, 60, 900),
    "euclidAB500": (3, 10, 60, 120, 900),
}
METHODS = {"hybrid": "hybrid", "sntga": "sNTGA", "moea_nsm": "MOEA/NSM", "pymoo": "pymoo NSGA-II"}


def scores_at(rows: list[Row], instance: str, moment: int | str, algo: str = "hybrid") -> list[Row]:
    """Each seed's scores at that moment, from its shortest run that lasted so long."""
    runs = [row for row in rows if (row["algo"], row["instance"]) == (algo, instance)]
    runs.sort(key=lambda row: -row["seconds"])
    return list(
        {row["seed"]: row["scores"][str(moment)] for row in runs if str(moment) in row["scores"]}.values()
    )


def middle(scores: list[Row], key: str) -> float:
    return median(score[key] for score in scores)


def fronts(rows: list[Row]) -> Iterator[Sequence[object]]:
    yield "instance", "seconds", "seeds", "points", "coverage", "HV ratio"
    for instance, moments in MOMENTS.items():
        for moment in moments:
            if scores := scores_at(rows, instance, moment):
                points, covered, ratio = (middle(scores, key) for key in ("points", "coverage", "hv_ratio"))
                yield instance, moment, len(scores), f"{points:,.0f}", f"{covered:.2%}", f"{ratio:.6f}"


def paper(rows: list[Row], published: dict[str, float | None]) -> Iterator[Sequence[object]]:
    yield "instance", "seeds", "HV after 3 s", "the paper's best mean"
    for instance, best in published.items():
        if scores := scores_at(rows, instance, 3):
            yield (
                instance,
                len(scores),
                f"{middle(scores, 'hv'):.4f}",
                f"{best:.4f}" if best else "not in the reference data",
            )


def single(rows: list[Row], optima: dict[str, int]) -> Iterator[Sequence[object]]:
    yield "instance", "optimum", "runs that reach it", "worst excess", "longest run (s)"
    for instance, optimum in optima.items():
        if runs := [row for row in rows if row["instance"] == instance]:
            lengths = [run["scores"][str(run["seconds"])]["best"] for run in runs]
            reached, excess = f"{lengths.count(optimum)} of {len(runs)}", f"{max(lengths) / optimum - 1:.3%}"
            yield instance, f"{optimum:,}", reached, excess, f"{max(run['searched'] for run in runs):.2f}"


def large(rows: list[Row]) -> Iterator[Sequence[object]]:
    yield "search (s)", "points", "peak memory (MB)", "writing the results (s)"
    for row in rows:
        if row["instance"] == "euclid1000":
            points = row["scores"][str(row["seconds"])]["points"]
            yield f"{row['searched']:.2f}", f"{points:,}", f"{row['megabytes']:,.0f}", f"{row['writing']:.1f}"


def markdown(lines: Iterable[Sequence[object]]) -> str:
    header, *body = lines
    if not body:
        return "Not measured."
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in (header, ["---"] * len(header), *body))


def draw(rows: list[Row], path: Path) -> None:
    figure = style.page(3.0)
    whole, close = figure.subplots(1, 2)
    moments = sorted({key for row in rows for key in row["scores"] if float(key) <= 60}, key=float)
    handles = []
    for index, algo in enumerate(METHODS):
        scores = {float(moment): scores_at(rows, "euclidAB300", moment, algo) for moment in moments}
        ratios = {moment: middle(found, "hv_ratio") for moment, found in scores.items() if found}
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
        "fronts": fronts(rows),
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
