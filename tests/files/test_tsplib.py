import csv
import gzip
import itertools
import os
from pathlib import Path

import numpy as np
import pytest
from files.samples import COSTS, PLACE_COSTS, POINTS, costs, explicit
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

from ntga_framework.config.presets import load_instance
from ntga_framework.plugins.problems.tsp.instances import load_files
from ntga_framework.system.errors import InputError


def shortest_tour(problem):
    """The optimum by integer programming, cutting off subtours until none is left."""
    size = problem.size
    pairs = (
        itertools.combinations(range(size), 2)
        if problem.symmetric
        else itertools.permutations(range(size), 2)
    )
    a, b = np.array(list(pairs)).T
    leaves, enters = (end == np.arange(size)[:, None] for end in (a, b))
    rules = [LinearConstraint(leaves | enters, 2, 2)]
    if not problem.symmetric:
        rules.append(LinearConstraint(leaves, 1, 1))
    while True:
        found = milp(
            problem.edges[a, b, 0],
            constraints=rules,
            integrality=1,
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0},
        )
        links = np.zeros((size, size))
        links[a, b] = found.x > 0.5
        count, part = connected_components(links, directed=False)
        if count == 1:
            return round(found.fun)
        for inside in part == np.arange(count)[:, None]:
            rules.append(LinearConstraint(inside[a] & inside[b], 0, inside.sum() - 1))


@pytest.mark.parametrize(
    "name", ["burma14", "ulysses22", "att48", "bayg29", "bays29", "gr17", "gr24", "berlin52", "br17", "ftv33"]
)
def test_costs_give_the_published_optimum(shared, name):
    folder = shared / "data/tsplib"
    optima = dict(csv.reader((folder / "optima.csv").read_text().splitlines()))
    assert shortest_tour(load_files(next(folder.glob(f"{name}.*tsp")))) == int(optima[name])


@pytest.mark.parametrize(
    ("name", "size", "first"), [("si175", 175, 113), ("dsj1000", 1000, 709145), ("pr1002", 1002, 1254)]
)
def test_larger_files_of_the_collection(shared, name, size, first):
    problem = load_files(shared / f"data/tsplib/{name}.tsp")
    assert (problem.size, problem.edges[0, 1, 0], problem.labels[-1]) == (size, first, str(size))


@pytest.mark.parametrize(
    ("kind", "far", "distance"),
    [
        ("EUC_2D", "1.5 2", 3),  # 2.5 rounds up
        ("EUC_2D", "1 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_2D", "1.4 -1.4", 3),  # the sum is rounded, not its terms
        ("MAN_3D", "1 2 -4", 7),
        ("MAX_2D", "2.5 -1", 3),
        ("MAX_3D", "1 2 -4", 4),
        ("ATT", "10 0", 4),
        ("ATT", "30 10", 10),
        ("GEO", "0 -1.30", 167),  # a degree and a half of the equator
    ],
)
def test_formulas(load, kind, far, distance):
    origin = " 0" * len(far.split())
    text = f"DIMENSION: 3\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1{origin}\n2 {far}\n3{origin}"
    assert costs(load(text))[0][1] == distance


@pytest.mark.parametrize(
    ("layout", "weights"),
    {
        "FULL_MATRIX": "0 12 30 21 12 0 25 17 30 25 0 14 21 17 14 0",
        "UPPER_ROW": "12 30 21 25 17 14",
        "LOWER_ROW": "12 30 25 21 17 14",
        "UPPER_DIAG_ROW": "0 12 30 21 0 25 17 0 14 0",
        "LOWER_DIAG_ROW": "0 12 0 30 25 0 21 17 14 0",
        "UPPER_COL": "12 30 25 21 17 14",
        "LOWER_COL": "12 30 21 25 17 14",
        "UPPER_DIAG_COL": "0 12 0 30 25 0 21 17 14 0",
        "LOWER_DIAG_COL": "0 12 30 21 0 25 17 0 14 0",
    }.items(),
)
def test_layouts(load, layout, weights):
    assert costs(load(explicit(weights, layout))) == COSTS


def test_asymmetric_rows_are_where_the_edge_starts(load, refusal):
    weights = "9999 1 2 3\n4 9999 5 6\n7 8 9999 9\n10 11 12 9999"
    assert costs(load(explicit(weights, "FULL_MATRIX", "ATSP")))[1] == [4, 0, 5, 6]
    assert "line 7: the cost from 1 to 2" in refusal(explicit(weights, "FULL_MATRIX", "TSP"))


@pytest.mark.parametrize(
    "text",
    [
        POINTS.lower(),
        POINTS.replace(": ", " : "),
        POINTS.replace(": ", " "),
        POINTS.replace("SECTION", "SECTION :"),
        POINTS.replace("SECTION\n", "SECTION: "),
        POINTS.replace("\nEOF\n", ""),
        POINTS.replace("\nEOF", " EOF"),
        POINTS.replace("\n", "\r\n\r\n"),
        POINTS.replace("\n", "\r"),
        POINTS.replace("0\n2 3 0\n3 3", "0 2\n3\t0 3 3.0e+00\n"),
        POINTS.replace("2 3 0\n3 3 4", "3 3,0 4\n2 3 0"),
        POINTS.replace("TSP", "TSP (a remark)\nCOMMENT: one\nCOMMENT: EOF"),
        "Exported from the depot\n" + POINTS,
        POINTS.encode("utf-16"),
        POINTS.encode("utf-8-sig"),
        POINTS.replace("four", "Köln").encode("cp1252"),
        gzip.compress(POINTS.encode(), mtime=0),
    ],
)
def test_files_as_people_save_them(load, text):
    problem = load(text)
    assert (costs(problem), problem.labels) == (PLACE_COSTS, ("1", "2", "3", "4"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("TYPE: TSP", "TYPE: CVRP", "line 2: TYPE 'CVRP' is not supported"),
        ("EUC_2D", "XRAY1", "line 4: EDGE_WEIGHT_TYPE 'XRAY1' is not supported"),
        ("EOF", "DEPOT_SECTION\n1\n-1", "line 10: DEPOT_SECTION is not supported"),
        ("NAME: four", "CAPACITY: 40", "line 1: CAPACITY is not supported"),
        ("4 0 4\nEOF\n", "4 0", "line 9: NODE_COORD_SECTION has 11 numbers"),
        (
            "DIMENSION: 4",
            "DIMENSION: 3",
            "line 9: NODE_COORD_SECTION has 12 numbers, but DIMENSION 3 (line 3)",
        ),
        ("DIMENSION: 4", "DIMENSION: 5", "truncated or DIMENSION is wrong"),
        ("DIMENSION: 4", "DIMENSION: four", "line 3: DIMENSION must be a whole number"),
        ("DIMENSION: 4\n", "", "DIMENSION is missing"),
        ("3 3 4", "2 3 4", "line 8: the city 2 is repeated from line 7"),
        ("3 3 4", "7 3 4", "line 8: 7 is not a city number"),
        ("3 3 4", "3 NaN 4", "line 8: 'NaN' is not a finite number"),
        ("3 3 4", "3 3x 4", "line 8: '3x' is not a number"),
        ("3 3 4", "3 1_0 4", "line 8: '1_0' is not a number"),
        ("EOF", "EOF\n" + POINTS, "line 11: data follows EOF"),
        ("EOF", "EDGE_WEIGHT_SECTION\n1 2 3 4 5 6", "line 10: the file has both"),
    ],
)
def test_refusals(refusal, old, new, message):
    text = refusal(POINTS.replace(old, new))
    assert text.startswith("a.csv, line") and message in text


def test_kro_has_the_known_bounds(shared, monkeypatch):
    monkeypatch.setenv("NTGA_INSTANCES", f"nowhere{os.pathsep}{shared / 'data/tsplib'}")
    problem = load_instance("kroAB100")
    assert np.array(problem.bounds).tolist() == [[1300, 2600], [415000, 416700]]
    assert (problem.name, load_instance("kroAB200").size) == ("kroAB100", 200)


def test_the_local_folder_comes_first_and_may_be_gzipped(monkeypatch):
    for folder, text in (("instances", POINTS), ("other", explicit())):
        Path(folder).mkdir()
        Path(folder, "kroA100.tsp.gz").write_bytes(gzip.compress(text.encode()))
    Path("other/kroB100.tsp").write_text(explicit())
    monkeypatch.setenv("NTGA_INSTANCES", "other")
    problem = load_instance("kroAB100")
    assert (costs(problem, 0), costs(problem, 1)) == (PLACE_COSTS, COSTS)
    assert problem.objectives == ("kroA100", "kroB100")


def test_a_missing_file_is_named_with_the_folders_searched(tmp_path, monkeypatch):
    monkeypatch.setenv("NTGA_INSTANCES", "other")
    with pytest.raises(InputError, match=r"kroA200\.tsp .* part of TSPLIB") as caught:
        load_instance("kroAB200")
    assert f"{tmp_path / 'instances'}\n  {tmp_path / 'other'}\n" in str(caught.value)
