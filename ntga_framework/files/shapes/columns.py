"""The evidence for a column's role: what its heading says, and what its values do."""

from collections.abc import Mapping, Sequence

import numpy as np

from ntga_framework.files import notation
from ntga_framework.files.cities import Cities, is_whole, key
from ntga_framework.files.notation import words
from ntga_framework.files.options import Column, Options
from ntga_framework.files.source import Source, quoted

_LABELS = {"id", "oid", "fid", "gid", "uid", "objectid", "no", "nr", "code", "key", "seq", "rank", "sku", "zip"}
_COUNTERS = ([], ["unnamed"], ["index"], ["row"], ["number"])
_COSTS = {"cost", "distance", "dist", "length", "time", "duration", "price", "toll", "fare", "fuel", "risk", "co"}
_SUMMARIES = {"total", "totals", "sum", "average", "mean", "summe", "gesamt", "razem", "suma"}
_NAMES = ("name", "label", "stop", "place", "location", "site", "customer", "job", "city", "town", "node", "id")

ENOUGH = 6
"""So many values are unlikely to show a pattern by chance."""


def find(headings: Sequence[str], wanted: Column) -> int | None:
    """The column with this heading, or else with this number."""
    matches = [column for column, heading in enumerate(headings) if key(heading) == key(str(wanted))]
    if not matches and is_whole(str(wanted)) and 1 <= float(wanted) <= len(headings):
        return int(float(wanted)) - 1
    return matches[0] if len(matches) == 1 else None


def titled(headings: Sequence[str], column: int) -> str:
    """A column, for a message."""
    return quoted(headings[column]) if headings[column] else f"column {column + 1}"


def names_label(heading: str) -> bool:
    parts = words(heading)
    counter = parts in _COUNTERS and not notation.is_number(heading)
    return counter or parts[:1] == ["id"] or not _LABELS.isdisjoint(parts[-1:])


def names_cost(heading: str) -> bool:
    return bool(notation.unit_in(heading)) or not _COSTS.isdisjoint(words(heading))


def names_summary(heading: str) -> bool:
    """As `Grand Total` and `Sum (min)` do, and `Total Garage` does not."""
    parts = [word for word in words(heading.partition("(")[0]) if not notation.unit(word)]
    return bool(_SUMMARIES.intersection(parts)) and set(parts) <= _SUMMARIES | _COSTS | {"grand"}


def holds_text(cells: Sequence[str]) -> bool:
    return any(map(notation.is_word, cells)) and not any(map(notation.is_number, cells))


def counts_rows(values: np.ndarray, rows: int) -> bool:
    """Whether these number a table of so many rows, of which some may be left out or sorted since."""
    if len(values) < 3 or not _whole(values) or np.ptp(values) >= rows:
        return False
    steps = np.diff(values)
    if len(values) < ENOUGH:
        return bool((steps == 1).all())
    return bool((steps > 0).all() or (np.diff(np.sort(values)) == 1).all())


def ranks_within(values: np.ndarray, groups: np.ndarray) -> bool:
    """Whether the values of each group are 1, 2, 3, ... in some order, from 0 or from 2 if not from 1."""
    if len(values) < ENOUGH or not _whole(values) or values.max() > groups.max() + 2:
        return False
    order = np.lexsort((values, groups))
    same, ranks = np.diff(groups[order]) == 0, values[order]
    return bool((np.diff(ranks)[same] == 1).all() and (ranks[1:][~same] <= 2).all())


def constant_within(values: np.ndarray, groups: np.ndarray) -> bool:
    of_group = np.zeros(groups.max() + 1)
    of_group[groups] = values
    return np.array_equal(of_group[groups], values, equal_nan=True)


def summary_of(parts: np.ndarray, totals: np.ndarray) -> str | None:
    """Whether `totals` are the "sums" or the "means" of the rows of `parts`, give or take rounding."""
    if parts.shape[1] < 2 or not np.isfinite(totals).all() or not totals.any():
        return None
    given = np.isfinite(parts)
    sums = np.where(given, parts, 0).sum(axis=1)
    step = next((10.0**-digits for digits in range(6) if np.allclose(totals, totals.round(digits), 0, 1e-9)), 1e-6)
    if np.allclose(sums, totals, 1e-9, 0 if _whole(parts[given]) else min(step, 0.1)):
        return "sums"
    return "means" if np.allclose(sums / np.maximum(given.sum(axis=1), 1), totals, 1e-9, step / 2) else None


def refuse_summary(cities: Cities, options: Options, item: str = "city") -> None:
    """For a last name that says it is a total, when its values do not bear that out."""
    if options.totals is not False and cities.names and names_summary(cities.names[-1]):
        raise cities.source.error(
            f"{quoted(cities.names[-1])} looks like a summary, not a {item}. Delete it, or set "
            f"instance.totals=false if it is a {item}.",
            cities.lines[-1],
        )


def choose_names(
    source: Source,
    headings: Sequence[str],
    candidates: Mapping[int, Sequence[str]],
    lines: Sequence[int],
    options: Options,
    item: str = "city",
) -> tuple[Cities, int | None]:
    """The names of the rows and their column: the likeliest of the `candidates` that tells all rows apart."""
    chosen = None if options.names is None else find(headings, options.names)
    if options.names is not None and chosen in candidates:
        options.found.add(("names", options.names))
        likely = [c for c in candidates if c == chosen]
    else:
        filled = [] if options.names == "none" else [c for c, cells in candidates.items() if any(cells)]
        headed = [c for word in _NAMES for c in filled if word in words(headings[c])]
        worded = [c for c in filled if all(map(notation.is_word, candidates[c][:3]))]
        leading = [c for c in filled if all(before in candidates for before in range(c))]
        likely = [c for c in headed if c in worded] + [c for c in worded if c in leading] + headed + worded
        likely += [c for c in leading if not likely or names_label(headings[c])]
    if not likely:
        return Cities.unnamed(source, len(lines)), None
    column = next((c for c in likely if len({*map(key, candidates[c])} - {""}) == len(lines)), likely[0])
    if column != likely[0]:
        source.warn(
            f"{titled(headings, likely[0])} does not tell the rows apart, so they are named by "
            f"{titled(headings, column)}. To choose the column, set instance.names={column + 1}."
        )
    advice = " Or choose the column of names with instance.names=HEADING; instance.names=none counts the rows."
    return Cities(source, candidates[column], lines).checked(item, advice), column


def _whole(values: np.ndarray) -> bool:
    return bool(np.isfinite(values).all() and (values == np.rint(values)).all())
