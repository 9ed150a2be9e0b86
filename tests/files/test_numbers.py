import numpy as np
import pytest
from files.samples import MATRIX, NAMES, cells, costs, explicit, npy, xlsx


def edges(separator, *values):
    rows = [("from", "to", "km"), *zip("AAB", "BCC", values, strict=True)]
    return "\n".join(separator.join(row) for row in rows)


def three(problem):
    return [costs(problem)[a][b] for a, b in ((0, 1), (0, 2), (1, 2))]


@pytest.mark.parametrize(
    ("separator", "written", "meant"),
    [
        (";", ("1,5", "2", "-0,25"), [1.5, 2, -0.25]),
        (";", ("1.234,5", "2.000", "17"), [1234.5, 2000, 17]),
        (";", ("1.5", "2.125", "17"), [1.5, 2.125, 17]),
        (";", ("1,234", "2,500", "17,000"), [1.234, 2.5, 17]),
        (";", ("1 234,5", "2\u00a0000", "1,5E+03"), [1234.5, 2000, 1500]),
        (",", ('"1,234.5"', '"2,000"', "17"), [1234.5, 2000, 17]),
        (",", ('"1,234,567"', '"2,000"', "1'000"), [1234567, 2000, 1000]),
        (",", ('"1,5"', '"2,125"', "17"), [1.5, 2.125, 17]),
        (",", ("1.234", "2.500", "17"), [1.234, 2.5, 17]),
        (",", ("+.5", "\u22122.", "1e-3"), [0.5, -2, 0.001]),
        ("\t", ("1,5", "2", "3"), [1.5, 2, 3]),
        (",", ("0:01:30", "1:00:00", "26:00:00"), [1.5, 60, 1560]),
        (";", ("1,5 km", "850 m", "2km"), [1.5, 0.85, 2]),
        (";", ("1.234,50 \u20ac", "2 \u20ac", "0"), [1234.5, 2, 0]),
        (",", ("$3.50", '"$1,200.00"', "$2"), [3.5, 1200, 2]),
        (",", ("1.5 mi", "2640 ft", "2 miles"), [1.5, 0.5, 2]),
        (",", ("45 s", "90 s", "5 sec"), [45, 90, 5]),
        (",", ("1h30", "45m", "1 day 2 hours"), [90, 45, 1560]),
        (",", ("PT1H5M", "0 days 01:23:00", "2 min 30 s"), [65, 83, 2.5]),
    ],
)
def test_notations(load, separator, written, meant):
    assert three(load(edges(separator, *written))) == meant


@pytest.mark.parametrize(
    ("separator", "written", "message"),
    [
        (",", ('"1,234"', "987", "5"), "line 2, column 3: '1,234' is ambiguous"),
        (";", ("987", "1.234", "5"), "line 3, column 3: '1.234' is ambiguous"),
        (";", ("987", "1,234", "5"), "ambiguous"),
        ("\t", ("987", "1.234", "5"), "ambiguous"),
        (";", ("1,5", "2.5", "5"), "'2.5' and '1,5' in line 2 have different decimal marks"),
        (";", ("12,345", "2.5", "5"), "different decimal marks"),
        (";", ("1.23.4", "2", "5"), "is a date"),
        (",", ("1 2", "2", "5"), "is not a number"),
        (",", ("1:30", "2", "5"), "hours and minutes or minutes and seconds"),
        (",", ("0:01:30", "2", "5"), "line 3, column 3: a plain number stands among durations"),
        (",", ("5 km", "2 min", "5 km"), "line 3, column 3: the units km and minutes are mixed"),
        (",", ("5 km", "2", "5 km"), "line 3, column 3: a plain number stands among cells with a unit"),
        (",", ("-inf", "2", "5"), "not a finite number"),
        (",", ("1e999", "2", "5"), "too large"),
    ],
)
def test_doubtful_numbers_are_refused(refusal, separator, written, message):
    assert message in refusal(edges(separator, *written))


def test_a_heading_or_the_key_says_what_a_clock_time_is(load):
    text = edges(",", "1:30", "0:45", "26:00")
    assert (
        three(load(text.replace("km", "drive [hh:mm]"))) == three(load(text, clock="h:mm")) == [90, 45, 1560]
    )
    assert three(load(text.replace("km", "lap (mm:ss)"), clock="h:mm")) == [1.5, 0.75, 26]
    assert three(load("Times in h:mm\n,A,B,C\nA,0:00,1:30,0:45\nB,,0:00,2:00\nC,,,0:00")) == [90, 45, 120]


def test_the_option_settles_only_what_is_open(load):
    doubtful, certain = edges(";", "987", "1.234", "5"), edges(",", "1.5", "2", "3")
    assert three(load(doubtful, decimal="point")) == [987, 1.234, 5]
    problem = load(doubtful, certain, decimal="comma")
    assert problem.edges[0, 1:].tolist() == [[987, 1.5], [1234, 2]]


def test_a_likely_decimal_mark_is_reported(load, caplog):
    load(edges(";", "1,234", "2,500", "17,000"))
    assert "line 2: the comma in '1,234' is read as a decimal mark" in caplog.text


@pytest.mark.parametrize("huge", [2**53 + 1, 2**63 - 1, 10**30 + 1])
@pytest.mark.parametrize("kind", ["matrix", "edges", "tsplib", "xlsx", "npy"])
def test_huge_whole_numbers_stay_exact(load, kind, huge):
    matrix = [[0, huge, 1], [huge, 0, 2], [1, 2, 0]]
    if kind == "npy" and huge > 2**63:
        huge = matrix[0][1] = matrix[1][0] = 2**64 - 1
    content = {
        "matrix": lambda: "\n".join(",".join(map(str, row)) for row in matrix),
        "edges": lambda: f"from,to,toll,km\nA,B,{huge},0.5\nA,C,1,1\nB,C,2,1",
        "tsplib": lambda: explicit(f"{huge} 1 2").replace("N: 4", "N: 3"),
        "xlsx": lambda: xlsx(km=[[str(cost) for cost in row] for row in matrix]),
        "npy": lambda: npy(np.array(matrix, np.uint64)),
    }[kind]()
    assert load(content).exact_costs(np.array([[0, 1, 2]], np.uint16)).tolist()[0][0] == huge + 3


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_guess(load, caplog, encoding):
    text = MATRIX.replace("Mill", "Łódź 港").replace("\n", "\r\n")
    assert load(text.encode(encoding)).labels[1] == "Łódź 港"
    assert not caplog.text


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Besançon"),
        ("cp1252", "Tromsø"),
        ("cp1250", "Łódź"),
        ("cp1250", "Wrocław"),
        ("cp1251", "Казань"),
    ],
)
def test_a_code_page_is_guessed_aloud(load, caplog, page, name):
    assert load(MATRIX.replace("Mill", name).encode(page)).labels[1] == name
    assert f"read as {page}, which gives '{name}'" in caplog.text


@pytest.mark.parametrize(("page", "name"), [("cp1250", "Plzeň"), ("cp1253", "Αθήνα"), ("cp932", "東京")])
def test_a_code_page_is_known_from_the_option_or_another_file(load, caplog, page, name):
    text = MATRIX.replace("Mill", name)
    expected = (NAMES[0], name, *NAMES[2:])
    assert load(text.encode(page), encoding=page).labels == expected
    assert load(text.encode(page), xlsx(km=cells(text))).labels == expected
    assert not caplog.text
