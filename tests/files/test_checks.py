"""Closed roads, warnings of the implausible, and the account of what was read."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from files.samples import COSTS, EDGES, MATRIX, PLACES, POINTS, explicit, npy

from ntga_framework import ConfigError, InputError, cli, load_files, solve
from ntga_framework.files import read_costs

INF = float("inf")
CLOSED = [[INF if cost == 25 else cost for cost in row] for row in COSTS]
UPPER = ",Depot,Mill,Quay,Farm\nDepot,0,12,30,21\nMill,,0,25,17\nQuay,,,0,14\nFarm,,,,0\n"
TOWN = "name,x,y\nA,10.7239,60.0863\nB,10.7093,59.8894\nC,10.8954,60.0070\n"


def read(content, **keys):
    Path("a.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_costs("a.csv", **keys)


@pytest.mark.parametrize("text", [MATRIX, UPPER, EDGES, explicit()])
@pytest.mark.parametrize(
    ("cell", "closed"),
    [("inf", None), ("Closed", None), ("\u221e", None), ("-1", None), ("0", 0), ("9999", "9999")],
)
def test_ways_to_close_a_road(text, cell, closed):
    assert read(text.replace("25", cell), closed=closed).matrices[0].tolist() == CLOSED


@pytest.mark.parametrize(
    ("content", "closed"),
    [
        (MATRIX.replace("25", ""), "blank"),
        (MATRIX.replace("25", "NA"), "blank"),
        (UPPER.replace("25", "-"), "blank"),
        (EDGES.replace("25", ""), "blank"),
        (EDGES.replace("Mill,Quay,25\n", ""), "missing"),
        (npy(np.where(np.isinf(CLOSED), np.nan, CLOSED)), "blank"),
    ],
    ids=range(6),
)
def test_a_gap_is_a_closed_road_only_if_the_user_says_so(content, closed):
    with pytest.raises(InputError, match=f"instance.closed={closed}"):
        read(content)
    assert read(content, closed=closed).matrices[0].tolist() == CLOSED


def test_one_way_roads():
    ring = "from,to,km\nA,B,1\nB,C,2\nC,A,3\n"
    one_way = [[0, 1, INF], [INF, 0, 2], [3, INF, 0]]
    assert read(ring, closed="missing", mirror=False).matrices[0].tolist() == one_way
    assert read(",A,B,C\nA,0,1,\nB,,0,2\nC,3,,0", closed="blank").matrices[0].tolist() == one_way
    assert read(ring + "B,A,7", closed="missing").matrices[0][:, 0].tolist() == [0, 7, 3]
    assert read(npy(np.where(np.isinf(one_way), -1, one_way).astype(int))).matrices[0].tolist() == one_way


def test_minus_one_is_a_cost_among_other_negative_ones_or_if_the_user_says_so(caplog):
    assert read(MATRIX.replace("25", "-1"), closed="none").matrices[0][1, 2] == -1 and not caplog.text
    assert read(MATRIX.replace("25", "-1").replace("14", "-3")).matrices[0][1, 2] == -1
    with pytest.raises(ConfigError, match="blank, missing, none or a number"):
        read(MATRIX, closed="blanc")


def test_no_tour_takes_a_closed_road_and_the_bounds_leave_it_out():
    Path("a.csv").write_text(MATRIX.replace("14", "-1"))
    Path("b.csv").write_text(PLACES)
    problem = load_files(["a.csv", "b.csv"])
    assert problem.bounds.nadir.tolist() == [4 * 30, 4 * 5]
    assert solve(problem, "bntga", births=500).front.tolist() == [[30 + 25 + 17 + 21, 18]]


def test_fixed_edges_and_precedence_count_from_zero():
    assert read(POINTS.replace("EOF", "FIXED_EDGES_SECTION\n1 3\n-1\nEOF")).fixed_edges == [(0, 2)]
    for edges in ("1 5", "1 1", "1 2 3", "1 2 1 3 1 4"):
        with pytest.raises(InputError, match=r"FIXED_EDGES_SECTION must|more than two fixed"):
            read(POINTS.replace("EOF", f"FIXED_EDGES_SECTION\n{edges}\n-1"))
    found = read(explicit("4\n0 1 2 99\n-1 0 -1 3\n-1 4 0 5\n-1 -1 -1 0", "FULL_MATRIX", "SOP"))
    assert sorted(found.precedence) == [(0, 1), (0, 2), (0, 3), (1, 3), (2, 1), (2, 3)]
    assert found.ends == (0, 3) and found.matrices[0][2].tolist() == [INF, 4, 0, 5]


def tsplib(kind, *points):
    rows = "".join(f"{node} {point}\n" for node, point in enumerate(points, 1))
    return f"DIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{rows}"


@pytest.mark.parametrize(
    ("text", "warning", "key"),
    [
        (MATRIX.replace("25", "0"), "of zero between stops that lie apart", {"closed": "none"}),
        (EDGES.replace("25", "-2.5"), "below zero, such as -2.5 from 'Mill' to 'Quay'", {"closed": -2.5}),
        (MATRIX.replace("25", "999"), "far above the rest", {"closed": 999}),
        (TOWN, "look like degrees", {"axes": "plane"}),
        (tsplib("MAN_2D", "0.1 0.7", "2.4 1.1", "1.3 0.2"), "rounds", {"axes": "tsplib"}),
        (
            tsplib("EUC_2D", "40.712 -74.006", "34.052 -118.243", "41.878 -87.629"),
            "degrees",
            {"axes": "lat_lon"},
        ),
        (tsplib("GEO", "52.75 13.94", "48.85 2.35", "41.90 12.49"), "decimal degrees", {"axes": "lat_lon"}),
    ],
    ids=range(7),
)
def test_each_warning_names_the_key_that_ends_it(caplog, text, warning, key):
    read(text)
    assert warning in caplog.text and f"instance.{next(iter(key))}=" in caplog.text
    caplog.clear()
    read(text, **key)
    assert not caplog.text


def test_degrees_in_either_order():
    expected = read(TOWN.replace("x,y", "lon,lat")).matrices[0].tolist()
    assert read(TOWN, axes="lon_lat").matrices[0].tolist() == expected
    assert read(TOWN.replace("x,y", "y,x"), axes="lat_lon").matrices[0].tolist() == expected
    assert read(TOWN.removeprefix("name,x,y"), axes="lon_lat").matrices[0].tolist() == expected


def test_what_is_plausible_passes_without_a_word(caplog):
    twins = "0,0,7,9\n0,0,7,9\n7,7,0,4\n9,9,4,0"
    for text in (MATRIX, PLACES, POINTS, twins, EDGES.replace("km", "toll").replace("25", "0")):
        read(text)
    assert not caplog.text


def test_published_instances_pass_without_a_word(shared, caplog):
    for path in itertools.chain(shared.glob("data/tsplib/[abfgsu]*tsp"), shared.glob("data/sop/ESC*.sop")):
        assert len(read_costs(path).labels) > 8
    assert not caplog.text


def test_inspect_and_repr_say_what_was_read(capsys):
    Path("roads.csv").write_text("id,from,to,km,via\n1,A,B,5,x1\n2,A,C,1500,x2\n3,B,C,inf,x3\n")
    expected = [
        "3 stops: A, B, C",
        "roads.csv: a list of 3 edges from 'from' to 'to'",
        "  km (column 4): 5 to 1,500 km, the same both ways",
        "  left out: 'id' (a label), 'via' (text)",
        "2 closed roads, counting each direction",
    ]
    assert repr(load_files("roads.csv")).splitlines()[1:] == expected
    assert cli.main(["inspect", "roads.csv"]) == 0
    *shown, last = capsys.readouterr().out.splitlines()
    assert shown[1:] == expected and "cut off" in last and last.endswith("B, C.")
    assert cli.main(["inspect", "joinery.csv", "instance=flow_shop", "instance.machines=[2,3]"]) == 0
    assert "12 jobs: " in (out := capsys.readouterr().out) and "2 machines: " in out
    assert cli.main(["inspect", "roads.csv", "instance=euclidAB100"]) == cli.main(["inspect"]) == 2
