"""A route's rules from files: the table of stops, time windows and precedence."""

import datetime
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from ntga_framework import ConfigError, InputError, Tsp, load_files, load_instance, route_problem, solve
from ntga_framework.cli import main

NAMES = ["Depot", "Mill", "Farm", "Quay"]
DRIVE = np.array([[0, 10, 20, 30], [11, 0, 12, 25], [21, 13, 0, 14], [31, 26, 15, 0]])


def matrix_file(name="drive.csv", factor=1, named=True):
    rows = [[str(cost * factor) for cost in row] for row in DRIVE]
    if named:
        rows = [["", *NAMES], *([stop, *row] for stop, row in zip(NAMES, rows, strict=True))]
    Path(name).write_text("".join(",".join(row) + "\n" for row in rows))
    return name


def load(table, **keys):
    Path("stops.csv").write_text(table)
    keys = {"paths": matrix_file(), "start": "Depot", "time": "drive", "depart": "8:00"} | keys
    return load_files(stops="stops.csv", **keys)


def duration(problem):
    """Of the round in the order of the files."""
    return problem.evaluate(np.array([[0, 1, 2, 3]]))[0, 0]


@pytest.mark.parametrize(
    "opens", ["8:30", "08:30:00", "8:30 AM", "8.30am", "8:30\u202fAM", "\uff18\uff1a30", "510", "510.0"]
)
def test_a_window_may_be_typed_in_any_way(opens):
    problem = load(f"name,opens,closes,service\nmill,{opens},1:00 PM,5\n")
    assert duration(problem) == 30 + 5 + 12 + 14 + 31
    assert problem.rules.hours.closes.tolist() == [np.inf, 780, np.inf, np.inf]


def test_a_spreadsheets_time_cells_are_read():
    book = openpyxl.Workbook()
    book.active.append(["Round for Monday"])
    book.active.append(["Name", "Opens", "Closes", "Service (min)"])
    book.active.append(["Mill", datetime.time(8, 30), datetime.timedelta(hours=26), datetime.time(0, 5)])
    book.save("stops.xlsx")
    problem = load_files(matrix_file(), stops="stops.xlsx", start="Depot", time="drive", depart=480)
    assert duration(problem) == 92 and problem.rules.hours.closes[1] == 26 * 60


def test_python_gives_the_same_problem_as_the_files():
    read = load("name,opens,closes,service,after\nMill,8:30,13:00,5,\nQuay,,,,Farm; Mill\n", end="any")
    mill = {"opens": datetime.time(8, 30), "closes": "13:00", "service": datetime.timedelta(minutes=5)}
    stops = {"Mill": mill, "Quay": {"after": ["Mill", "Farm"], "opens": float("nan")}}
    keys = {"start": "Depot", "end": "any", "time": "drive", "depart": datetime.time(8)}
    assert route_problem({"drive": DRIVE}, labels=NAMES, stops=stops, **keys).digest() == read.digest()
    assert duration(read) == 30 + 5 + 12 + 14


@pytest.mark.parametrize("keys", [{"time": "drive", "time_unit": "seconds"}, {"time": None}])
def test_the_duration_keeps_the_unit_of_the_driving_time(keys):
    path = matrix_file("drive.csv" if keys["time"] else "seconds.csv", 60)
    Path("stops.csv").write_text("name,opens,service (s)\nMill,8:30,300\n")
    assert duration(load_files(path, stops="stops.csv", start="Depot", depart="8:00", **keys)) == 92 * 60


def test_the_table_names_and_places_the_stops_of_a_bare_matrix(caplog):
    table = "name;lat;lon\n" + "".join(f"{name};5{i},125;1{i}\n" for i, name in enumerate(NAMES))
    problem = load(table, paths=matrix_file("bare.csv", named=False), time="bare", start="Farm")
    assert problem.labels == tuple(NAMES) and "in the order of stops.csv" in caplog.text
    assert problem.layouts[0].geographic and problem.layouts[0].points[2].tolist() == [12, 52.125]


@pytest.mark.parametrize(
    "table, keys, cause",
    [
        ("name,opens\nMil,8:30\n", {}, "line 2: no stop is named 'Mil'. The nearest name is 'Mill'"),
        ("name,after\nMill,Farm and Quay\n", {}, "line 2: no stop is named 'Farm and Quay'"),
        ("name,opens\nMill,soon\n", {}, "line 2: 'opens' is 'soon', which is no time"),
        ("name,opens\nMill,8:75\n", {}, "which is no time"),
        ("name,opens\nMill,13:00 AM\n", {}, "which is no time"),
        ("name,opens\nMill,0830\n", {}, "Write 08:30 for the time of day"),
        ("name opens closes\nMill       12:00\n", {}, "which cell is blank"),
        ("name,service\nMill,-5\n", {}, "which is no time"),
        ("name,opens,closes\nMill,9:00,5:00\n", {}, r"closes \(5:00\) before it opens"),
        ("name,opens\nMill,8:30\nMILL,9:30\n", {}, "line 3: MILL is listed twice"),
        ("name,opens\n,8:30\n", {}, "has no name"),
        ("name,closses\nMill,8:30\n", {}, "'closses' looks like 'closes'"),
        ("name,opens,opens\nMill,8:30,14:00\n", {}, "looks like 'opens'"),
        ("name,lat,lon\nMill,95,0\n", {}, "'95' is no latitude"),
        ("name;service\nMill;1,250\n", {}, "the comma is ambiguous"),
        ("name,opens\n", {}, "lists no stops"),
        ("name,opens\nMill,8:30\n", {"start": "Dep"}, "start: no stop is named 'Dep'"),
        ("name,opens\nMill,8:30\n", {"time": "km"}, "no objective is named 'km'"),
        ("name,opens\nMill,8:30\n", {"time": None}, "instance.time=OBJECTIVE: drive"),
        ("name,opens\nMill,8:30\n", {"time_unit": "days"}, "seconds, minutes or hours"),
        ("name,opens\nMill,8:30\n", {"depart": "early"}, "depart: it is 'early'"),
    ],
)
def test_a_fault_is_named(table, keys, cause):
    with pytest.raises((InputError, ConfigError), match=cause):
        load(table, **keys)


@pytest.mark.parametrize(
    "table, keys, warning",
    [
        ("name,opens,closes\nMill,8.30,17\n", {}, "8.30 is read as minutes"),
        ("name,opens\nMill,8:30\n", {"depart": 8}, "depart=8 is read as minutes"),
        ("name,opens,closes\nMill,830,1700\n", {}, "830 is read as minutes"),
        ("name,opens\nDepot,8:00\n", {"depart": None}, "Set instance.depart=8:00"),
        ("name,opens,closes,service,after,before\nMill,,,,,Quay\n", {}, "'before' not read"),
        ("name,opens,closes,service,after,lunch\nMill,,,,,12:00\n", {}, "'lunch' not read"),
        ("name,x,y\nMill,1,2\n", {}, "no map is drawn"),
        ("name,until\nMill,8:30\n", {}, "'until' not read"),
        ("name,opens\nMill,8:30\n", {"start": None}, "starts at Depot, the first stop"),
    ],
)
def test_a_doubtful_reading_is_reported(caplog, table, keys, warning):
    load(table, **keys)
    assert warning in caplog.text


@pytest.mark.parametrize("separator", ",\t")
def test_the_semicolons_of_after_do_not_part_the_columns(separator):
    table = "Week 12\nname,after\n4,1;2;3\n".replace(",", separator)
    problem = load(table, paths=matrix_file("bare.csv", named=False), time="bare", start=1)
    assert problem.rules.precedence == [(0, 3), (1, 3), (2, 3)]


def test_files_without_a_rule_are_a_plain_tour():
    problem = load_files(matrix_file())
    assert type(problem) is Tsp and problem.digest() == Tsp([DRIVE], "drive", NAMES, ["drive"]).digest()


WINDOWS = "3\n9 10 5\n1 9 4\n6 5 9\n0 100\n0 50\n20 40\n# a remark\n"


def test_time_windows_trade_travel_against_makespan():
    Path("three.txt").write_text(WINDOWS)
    result = solve(load_instance("tsptw", path="three.txt"))
    assert (result.objectives, result.labels) == (("travel", "makespan"), ("0", "1", "2"))
    # 0 2 1 drives 5 + 5 + 1 and waits until 20. 0 1 2 drives 10 + 4 + 6, and is back as early.
    assert result.front.tolist() == [[11, 26]] and result.tours.tolist() == [[0, 2, 1]]
    Path("three.txt").write_text(WINDOWS.replace("6 5 9", "6 7 9"))
    assert solve(load_instance("tsptw", path="three.txt")).front.tolist() == [[13, 28], [20, 26]]


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("20 40\n", "", "which is 15 numbers, but 13 follow"),
        ("20 40", "20 40 7", "but 16 follow"),
        ("20 40", "40 20", "line 7: stop 2 closes before it opens"),
        ("1 9 4", "1 x 4", "line 3: 'x' is no time"),
        ("3\n", "NAME: x\n", "expected the number of stops"),
        ("3\n", "99999999\n", "it must have 3 to"),
    ],
)
def test_a_faulty_file_of_windows_is_refused(old, new, cause):
    Path("three.txt").write_text(WINDOWS.replace(old, new, 1))
    with pytest.raises(InputError, match=cause):
        load_instance("tsptw", path="three.txt")


def test_a_sop_file_is_an_open_route_with_precedence():
    head = "TYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    Path("four.sop").write_text(
        f"{head}EDGE_WEIGHT_SECTION\n4\n0 1 7 1000000\n-1 0 -1 8\n-1 5 0 1\n-1 -1 -1 0\n"
    )
    result = solve(load_files("four.sop"))
    assert result.front.tolist() == [[7 + 5 + 8]]
    assert load_files("four.sop").bounds.nadir.tolist() == [3 * 8]
    assert [result.labels[stop] for stop in result.tours[0]] == ["1", "3", "2", "4"]


def command(*keys):
    try:
        return main(
            ["algo=hybrid", "instance=files", f"instance.paths=[{matrix_file()}]", "tracking=none", *keys]
        )
    except SystemExit as stop:
        return stop.code


def test_the_command_line_writes_each_stop_once_from_the_start():
    assert not command("instance.start=Mill", "instance.end=any")
    (tours,) = Path().rglob("tours.csv")
    assert tours.read_text().split() == ["Mill,Depot,Farm,Quay"]


def test_the_command_line_says_why_there_is_no_route(capsys):
    Path("stops.csv").write_text("name,closes\nQuay,8:20\n")
    assert (
        command(
            "instance.start=Depot", "instance.stops=stops.csv", "instance.time=drive", "instance.depart=8:00"
        )
        == 3
    )
    assert "Quay cannot be reached in time" in " ".join(capsys.readouterr())
    assert main(["resume", str(next(Path().rglob("run.json")).parent)]) == 3


@pytest.mark.parametrize(
    "heading, cell",
    [
        ("Service (secs)", "300"),
        ("service (in seconds)", "300"),
        ("service_s", "300"),
        ("Service time [hr]", "0.08333333333"),
        ("service (mm:ss)", "5:00"),
        ("service (seconds)", "5 min"),
        ("service_min", "5"),
    ],
)
def test_a_heading_gives_the_unit_of_its_times(heading, cell):
    hours = load(f"name,closes (24h),{heading}\nMill,610,{cell}\n").rules.hours
    assert (hours.service[1], hours.closes[1]) == (5, 610)


def test_in_json_null_sets_no_rule_and_after_may_be_a_list():
    rows = [{"name": "Mill", "opens": "8:30", "after": None}, {"name": "Quay", "after": ["Farm", "Mill"]}]
    assert load(json.dumps(rows)).digest() == load("name,opens,after\nMill,8:30,\nQuay,,Farm;Mill\n").digest()


def test_the_description_has_the_columns_of_the_table_and_the_span_of_its_windows():
    said = repr(load("name,opens,closes,service,after,phone\nMill,8:30,1:00 PM,,,123\n"))
    assert "left out: 'phone'" in said and "Stops with a window: 1, from 8:30 to 13:00." in said


def test_a_plain_table_gets_no_warning(caplog):
    load("name,opens (min),closes,service,after,address\nMill,600,780,5,,Mill Lane\n")
    assert not caplog.text


@pytest.mark.parametrize(
    "name, factor, unit, warning",
    [
        ("km", 1, None, "'km' is in km by its file, but is taken as minutes"),
        ("minutes", 1, "hours", "is in minutes by its file, but is taken as hours"),
        ("drive", 60, None, "lasts 14 hours on average"),
    ],
)
def test_a_doubtful_driving_time_is_reported(caplog, name, factor, unit, warning):
    load_files(matrix_file(f"{name}.csv", factor), start="Depot", time=name, time_unit=unit)
    assert warning in caplog.text


@pytest.mark.parametrize("key", ["stops", "coordinates"])
def test_names_for_a_services_reply_must_be_in_its_order(key):
    places = [{"location": [stop / 50, 52.0003]} for stop in range(4)]
    Path("osrm.json").write_text(json.dumps({"code": "Ok", "durations": DRIVE.tolist(), "sources": places}))
    rows = [f"{name},52,{stop / 50}\n" for stop, name in enumerate(NAMES)]
    Path("places.csv").write_text("name,lat,lon\n" + "".join(rows))
    assert load_files("osrm.json", **{key: "places.csv"}).labels == tuple(NAMES)
    Path("places.csv").write_text("name,lat,lon\n" + "".join(sorted(rows)))
    with pytest.raises(InputError, match="'Farm' is stop 2 here, but lies where the costs have stop 3"):
        load_files("osrm.json", **{key: "places.csv"})


def test_the_tables_degrees_replace_a_plane_so_that_gpx_can_be_written():
    Path("plan.csv").write_text("name,x,y\n" + "".join(f"{n},{i},0\n" for i, n in enumerate(NAMES)))
    table = "name,stop_lat,stop_lon\n" + "".join(f"{n},5{i},1\n" for i, n in enumerate(NAMES))
    assert load(table, coordinates="plan.csv").layouts[0].points[3].tolist() == [1, 53]


def test_the_names_of_the_costs_tell_the_tables_code_page(caplog):
    names = ["倉庫", "学校", "駅前", "病院"]
    Path("stops.csv").write_text("name,service\n" + "".join(f"{name},5\n" for name in names), "cp932")
    problem = route_problem({"drive": DRIVE}, labels=names, stops="stops.csv", start="倉庫", time="drive")
    assert problem.evaluate(np.array([[0, 1, 2, 3]]))[0, 0] == 67 + 4 * 5 and not caplog.text
    route_problem({"drive": DRIVE}, stops="stops.csv", start="any", end="any", time="drive")
    assert "instance.encoding" in caplog.text


@pytest.mark.parametrize("end", [None, "any"])
def test_a_start_from_an_earlier_result_goes_by_the_names_of_the_stops(end):
    earlier = solve(route_problem([DRIVE], labels=NAMES, start="Mill", end=end), evaluations=100)
    order = [2, 0, 3, 1]
    resorted = route_problem(
        [DRIVE[np.ix_(order, order)]], labels=[NAMES[i] for i in order], start="Mill", end=end
    )
    assert solve(resorted, initial=earlier, evaluations=1).pick().tour == earlier.pick().tour
