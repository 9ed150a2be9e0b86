"""Tables with a row per edge or per place."""

import itertools
import math

import pandas as pd
import pytest
from files.samples import COSTS, EDGES, NAMES, PLACE_COSTS, PLACES, costs

from ntga_framework.files import read_costs
from ntga_framework.plugins.problems.tsp.instances import load_files

BACK = "".join(f"{b},{a},{cost}\n" for a, b, cost in (line.split(",") for line in EDGES.split()[1:]))


@pytest.mark.parametrize(
    "text",
    [
        EDGES,
        EDGES + BACK,
        EDGES.replace("\n", ",7\n").replace("km,7", "km,to_id"),
        EDGES + "Depot,Depot,0\nMill,Mill,\n",
        EDGES.replace("Mill,Quay", "quay,MILL"),
        EDGES.replace("from,to", "Origin city,Destination city"),
        EDGES.replace("from,to", "von,nach"),
        EDGES.replace("from,to,km\n", ""),
        "Roads, May\n\n" + EDGES.replace(",", ";").replace("\n", "\r\n"),
        "".join(f"{row or ''},{line}\n" for row, line in enumerate(EDGES.split())),
        "".join(f"{line},{'lane' if row else 'kind'}\n" for row, line in enumerate(EDGES.split())),
        "".join(",".join(line.split(",")[::-1]) + "\n" for line in EDGES.split()),
    ],
)
def test_edge_lists_as_people_save_them(load, text):
    problem = load(text)
    assert (problem.edges.tolist(), problem.labels) == ([[[c] for c in row] for row in COSTS], NAMES)


def test_each_column_is_an_objective_and_each_direction_its_own(load):
    problem = load("to,from,km,min\n10,9,1,2\n9,10,3,4\n9,2,5,6\n2,9,7,8\n10,2,9,10\n2,10,11,12")
    assert (problem.labels, problem.objectives) == (("2", "9", "10"), ("km", "min"))
    assert costs(problem, 1) == [[0, 6, 10], [8, 0, 2], [12, 4, 0]]
    chosen = load_files(["a.csv:min"])
    assert (chosen.objectives, costs(chosen)) == (("min",), costs(problem, 1))


@pytest.mark.parametrize("header", ["", "a,b,km\n"])
@pytest.mark.parametrize("size", [4, 12])
def test_numbered_edges_under_other_headings_or_none(load, header, size):
    pairs = itertools.combinations(range(1, size + 1), 2)
    problem = load(header + "".join(f"{a},{b},{a * b}\n" for a, b in pairs))
    assert costs(problem)[1] == [2, 0, *range(6, 2 * size + 1, 2)]


def test_a_few_one_way_costs_need_the_option(load, refusal):
    text = EDGES + "Mill,Depot,99\n"
    assert "instance.mirror=true" in refusal(text)
    assert [row[0] for row in costs(load(text, mirror=True))] == [0, 99, 30, 21]
    assert "is missing" in refusal(EDGES, mirror=False)


@pytest.mark.parametrize(
    "text",
    [
        PLACES,
        PLACES.replace("name,x,y", "Ort,X (km),Y (km)"),
        PLACES.replace("Depot", "# Well,9,9\nDepot") + "# Inn,8,8",
        "Stops\n" + PLACES.replace(",", ";").replace("3", "3,0"),
        "id,y,demand,Stop name,x\n7,0,5,Depot,0\n8,0,1,Mill,3\n9,4,2,Quay,3\n10,4,9,Farm,0",
    ],
)
def test_places_in_a_plane(load, text):
    problem = load(text)
    assert (costs(problem), problem.labels) == (PLACE_COSTS, NAMES)
    assert problem.layouts[0].points.tolist() == [[0, 0], [3, 0], [3, 4], [0, 4]]


def test_plane_distances_are_not_rounded(load):
    assert costs(load("x,y\n0,0\n1,1\n5,5\n9,2"))[0][1] == math.sqrt(2)


def test_latitude_and_longitude_give_kilometres(load):
    problem = load("name;lat;lon\nA;0;0\nB;60.000;0\nC;60.000;180.000")
    sixth = 2 * math.pi * 6371.0088 / 6
    assert [costs(problem)[0][1], costs(problem)[1][2], costs(problem)[0][2]] == pytest.approx(
        [sixth, sixth, 2 * sixth]
    )
    assert problem.layouts[0].geographic and problem.layouts[0].points[1].tolist() == [0, 60]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (EDGES.replace("Mill,Farm,17\n", ""), "the edge from 'Mill' to 'Farm' is missing"),
        (EDGES + BACK.replace("Farm,Mill,17\n", ""), "the edge from 'Farm' to 'Mill' is missing"),
        (EDGES.replace("Quay,Farm", "Quay,Fram"), "line 7: the edge from 'Fram' to 'Depot' is missing"),
        (EDGES + "Mill,Quay,26", "line 8: the edge from 'Mill' to 'Quay' is repeated from line 5"),
        ("1,2,10\n1,3,5\n2,3,7", "line 1: it is ambiguous whether this is a matrix or a list"),
        (EDGES.replace("Quay", "Kölöö").encode() + b"\xe9", "line 8: this is not valid utf-8"),
        (EDGES[:-3], "line 7, column 3: the cost is missing"),
        (EDGES[:-9], "line 7: the edge lacks a city"),
        (EDGES.replace("25", "25,5"), "line 5: the row has 4 cells where 3"),
        (EDGES.replace("25", "far"), "line 5, column 3: 'far' is not a number"),
        (PLACES.replace("Quay", "mill"), "line 4: the city 'mill' is repeated from line 3"),
        (PLACES[:-3], "line 5, column 3: the y is missing"),
        (PLACES.replace("3,4", "3,5,4"), "line 4: the row has 4 cells"),
        (PLACES.replace("name,x,y\n", ""), "places need x and y"),
        (PLACES.replace("x,y", "lon,lat").replace("3,4", "3,95"), "line 4, column 3: the latitude 95 is not"),
        ("name,x,y,lat,lon\nA,1,2,3,4\nB,2,3,4,5\nC,4,5,6,7", "line 1: several columns"),
    ],
)
def test_refusals(refusal, text, message):
    found = refusal(text)
    assert found.startswith("a.csv, line") and message in found


def test_a_column_of_identifiers_is_no_objective(tmp_path, caplog):
    (tmp_path / "roads.csv").write_text("route_id,from,to,km\n7,A,B,5\n8,A,C,6\n9,B,C,4\n")
    assert load_files("roads.csv").objectives == ("km",)
    assert "route_id" in caplog.text


def test_a_merged_cell_is_the_start_of_all_its_edges(tmp_path):
    edges = [("A", "B", 1), ("A", "C", 2), ("B", "A", 3), ("B", "C", 4), ("C", "A", 5), ("C", "B", 6)]
    pd.DataFrame(edges, columns=["from", "to", "km"]).set_index(["from", "to"]).to_excel(tmp_path / "a.xlsx")
    assert read_costs(tmp_path / "a.xlsx").matrices[0].tolist() == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


@pytest.mark.parametrize("column", ["closed,0,1,0", "is_closed,,yes,", "status,open,closed,open"])
def test_a_column_that_flags_closed_roads_is_not_passed_over(load, caplog, column):
    assert load("from,to,km,{}\nA,B,1,{}\nA,C,2,{}\nB,C,3,{}\n".format(*column.split(","))).objectives == (
        "km",
    )
    assert "closes no road" in caplog.text
