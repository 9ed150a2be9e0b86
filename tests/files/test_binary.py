"""Workbooks and NumPy arrays."""

import datetime
import io
import zipfile

import numpy as np
import pytest
from files.samples import COSTS, EDGES, MATRIX, NAMES, PLACE_COSTS, PLACES, cells, costs, npy, xlsx

from ntga_framework.plugins.problems.tsp.instances import load_files
from ntga_framework.system.errors import InputError


def with_cell(value):
    rows = cells(MATRIX)
    rows[1][2] = value
    return xlsx(km=rows)


def edited(book, *changes):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            for before, after in changes:
                content = content.replace(before, after)
            new.writestr(name, content)
    return result.getvalue()


def test_every_visible_sheet_with_numbers_is_read(load):
    sheets = {
        "About": [["Some notes"], ["More"]],
        "time": cells(MATRIX),
        "old": [[1], [2]],
        "roads": cells(EDGES),
    }
    problem = load(xlsx(hidden=["old"], **sheets, air=cells(PLACES)))
    assert (problem.objectives, problem.labels) == (("time", "km", "air"), NAMES)
    assert [costs(problem, m) for m in range(3)] == [COSTS, COSTS, PLACE_COSTS]
    assert load_files(["a.csv:air", "a.csv:roads:km"]).objectives == ("air", "km")
    with pytest.raises(InputError, match="no sheet 'tim'"):
        load_files("a.csv:tim")


def test_a_sheet_that_nobody_named_takes_the_name_of_the_file(load):
    assert load(xlsx(Sheet1=cells(MATRIX)), xlsx(Zone1=cells(MATRIX))).objectives == ("a", "Zone1")


def test_a_stray_sheet_is_refused_with_the_way_round(refusal):
    message = refusal(xlsx(km=cells(MATRIX), budget=[["fuel", 12], ["tolls", 3]]))
    assert "sheet 'budget'" in message and "a.csv:km" in message


@pytest.mark.parametrize("value", [1.234, 0.1 + 0.7, 1e-9, "12.5"])
def test_cells_keep_their_value(load, value):
    assert costs(load(with_cell(value)))[0][1] == float(value)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("=B3*2", "the formula has no saved result"),
        (datetime.date(2024, 5, 12), "'2024-05-12' is a date"),
        (True, "'True' is not a number"),
        ("#DIV/0!", "'#DIV/0!' is not a number"),
    ],
)
def test_cells_that_hold_no_number(refusal, value, message):
    assert f"a.csv, sheet 'km', row 2, column 3: {message}" in refusal(with_cell(value))


def test_a_formula_counts_by_its_saved_result(load, refusal):
    book = with_cell("=B3*2")
    assert costs(load(edited(book, (b"<v></v>", b"<v>24</v>"))))[0][1] == 24
    zero, calculated = (b"<v></v>", b"<v>0</v>"), (b'fullCalcOnLoad="1"', b"")
    assert costs(load(edited(book, zero, calculated)))[0][1] == 0
    assert "no saved result" in refusal(edited(book, zero))


def test_durations_are_minutes(load, caplog):
    times = [datetime.time(0, 12, 30), datetime.timedelta(hours=25), datetime.time(1, 5)]
    problem = load(xlsx(s=[["from", "to", "time", "km"], *zip("AAB", "BCC", times, (1, 2, 3), strict=True)]))
    assert costs(problem) == [[0, 12.5, 1500], [12.5, 0, 65], [1500, 65, 0]]
    assert "read as minutes" in caplog.text


def test_the_size_that_a_sheet_declares_is_not_trusted(load):
    assert costs(load(edited(with_cell(12), (b'ref="A1:E5"', b'ref="A1:D4"')))) == COSTS


@pytest.mark.parametrize("dtype", ["u1", ">i4", "f2", "f8"])
@pytest.mark.parametrize("order", "CF")
def test_arrays_of_any_number_type(load, dtype, order):
    array = np.array(COSTS, dtype, order=order)
    array[0, 1] = 99
    assert costs(load(npy(array))) == array.tolist()


def test_a_stack_along_the_first_or_the_last_axis(load):
    for axis in (0, 2):
        problem = load(npy(np.stack([COSTS, PLACE_COSTS], axis)))
        assert (costs(problem, 1), problem.objectives) == (PLACE_COSTS, ("a_1", "a_2"))


def test_two_columns_are_places(load):
    assert costs(load(npy([[0, 0], [3, 0], [3, 4], [0, 4]]))) == PLACE_COSTS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.array(COSTS, object)), "never unpickled"),
        (npy(np.array(COSTS, complex)), "complex128"),
        (npy(COSTS)[:-1], "truncated"),
        (npy(COSTS[:3]), "must be square"),
        (npy(COSTS[0]), "must be a matrix"),
        (npy(np.where(np.eye(4, k=1), np.nan, COSTS)), "row 1, column 2 holds nan"),
        (npy(np.triu(COSTS)), "only zeros"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old xls workbook"),
    ],
    ids=range(8),
)
def test_refusals(refusal, content, message):
    found = refusal(content)
    assert found.startswith("a.csv: ") and message in found
