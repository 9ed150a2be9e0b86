import csv
import gzip
import io
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ntga_framework import Binary, Problem
from ntga_framework.cli import main
from ntga_framework.core.problem import Bounds
from ntga_framework.reports import caveats, outside_fronts, quality
from ntga_framework.reports.front_file import read_front
from ntga_framework.reports.measuring import measure_files
from ntga_framework.reports.scores import HV, RNI, Scores
from ntga_framework.system.errors import InputError

FRONT = [[1.5, 9], [4, 2]]


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(content):
    return read_front(write("front.txt", content), ("km", "min"), Bounds(np.ones(2), np.full(2, 10.0)))


@pytest.mark.parametrize(
    "content",
    [
        "1.5,9\n4,2",
        "f1,f2\r\n4, 2\r\n1.5, 9\r\n",
        "My run 3\n\ncost 1;cost 2\n1,5;9;\n;;\n4;2;\n",
        "# made by me\n  1.5e0   9.0 \n4\t2\n# end\n",
        "1,5\t9\n4\t2\n",
        "4 2\n1,5 9\n",
        '"MIN","km"\n"9","1.5"\n"2","4"\n',
        "\ufeff1.5,9\n4,2\n",
        "km\tmin\r1.5\t9\r4\t2\r".encode("utf-16"),
        gzip.compress(b"1.5 9\n4 2\n", mtime=0),
    ],
)
def test_files_as_programs_write_them(content):
    front, remark = read(content)
    assert (front.tolist(), remark) == (FRONT, "")


@pytest.mark.parametrize(
    "content",
    [
        "Travel time,Distance\n9,1.5\n2,4",
        "f2 f1\n9 1.5\n2 4",
        "# minutes other\n9 1.5\n2 4",
        "run,min,tour,total_km\n1,9,a b c,1.5\n1,2,a c b,4",
        '[{"min": 9, "km": 1.5}, {"min": 2, "km": 4}]',
    ],
)
def test_columns_are_matched_by_heading(content):
    assert read(content)[0].tolist() == FRONT


def test_headings_that_name_no_objective_must_keep_their_order():
    earlier = []
    read_front(write("one.csv", "a,b\n1,9\n"), ("km", "min"), earlier=earlier)
    with pytest.raises(InputError, match=r"one\.csv in another order"):
        read_front(write("two.csv", "b,a\n9,1\n"), ("km", "min"), earlier=earlier)


def test_a_maximised_objective_keeps_its_natural_sign():
    class Gain(Problem):
        name, objectives, maximise, encoding = "gain", ("profit", "weight"), ("profit",), Binary(3)
        bounds = Bounds(np.array([10.0, 0.0]), np.array([0.0, 10.0]))

        def evaluate(self, genomes):
            raise AssertionError

    table, remarks = measure_files(Gain(), [write("f.csv", "weight,profit\n5,8\n6,7\n2,4\n")])
    measures = dict(zip((column.title for column in table.columns), table.rows[0], strict=True))
    assert measures["HV"].value == pytest.approx(0.8 * 0.5 + 0.4 * 0.3) and "1 dominated" in remarks[0]


def test_dominated_and_repeated_rows_are_dropped_and_counted():
    front, remark = read("4,2\n5,5\n1.5,9\n4,2\n")
    assert (front.tolist(), remark) == (FRONT, "front.txt: left out 2 dominated or repeated rows of 4.")
    assert "a file of its own" in read("4 2\n\n5 5\n")[1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no row of numbers"),
        ("f1,f2\n", "no row of numbers"),
        ("1,2,3\n", "line 1: it has 3 columns, but the instance has 2 objectives"),
        (",f1,f2\n0,2,3\n", "line 2: it has 3 columns"),
        ("2,3\n4\n", "line 2: it has 1 column,"),
        ("2,3\n4,nan\n", "line 2, column 2: 'nan'"),
        ("nan nan\n2 3\n", "line 1, column 1: 'nan'"),
        ("2,3\n4,1e999\n", "line 2, column 2"),
        ("l2,3\n4,2\n", "line 1, column 1: 'l2'"),
        ("2,3\n#DIV/0!,#DIV/0!\n4,2\n", "line 2, column 1: '#DIV/0!'"),
        ("km,min\n#NV,#NV\n4,2\n", "line 2, column 1: '#NV'"),
        ("2,3\nf1,f2\n4,2\n", "line 2, column 1"),
        ("2,5;3\n4.5;2\n", "points and commas"),
        ("2,500;3\n", "decimal mark or a thousands separator"),
        ("0,1\n2,3\n", "column numbers"),
        ("2,3\n0.2,0.9\n", "line 2: no solution has such costs"),
        ("20,30\n", "past the worst costs"),
    ],
)
def test_what_would_be_misread_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_whole_costs_keep_every_digit():
    big = 2**70
    assert read_front(write("f", f"{big + 1} 1\n{big} 2\n"), "ab")[0].tolist() == [[big, 2], [big + 1, 1]]


@pytest.mark.parametrize("width", [1, 2, 3])
def test_a_mangled_file_gives_a_front_or_a_clear_error(width):
    @given(st.lists(st.sampled_from([*'129.,;  \t\n\n-e"#x', "1 2\n", "3,4\n", "9" * 5000]), max_size=14))
    def check(pieces):
        try:
            front, _ = read_front(write("front.txt", "".join(pieces)), "abc"[:width])
        except InputError as error:
            assert "front.txt" in str(error)
        else:
            assert front.shape[1] == width and np.isfinite(front.astype(float)).all()

    check()


def test_measure_gives_the_check_values_of_the_exact_front(shared, capsys):
    exact = shared / "data/fronts/euclidAB100.exact.csv"
    half = write("half.txt", "\n".join(exact.read_text().replace(",", " ").splitlines()[1::2]))
    options = ["--reference", str(exact), "--births", "1000000", "--format", "csv"]
    assert main(["measure", str(exact), "instance=euclidAB100", *options, str(half)]) == 0
    whole, part = csv.DictReader(io.StringIO(capsys.readouterr().out))
    expected = {
        "HV": 0.868173,
        "ED": 0.256757,
        "Spacing": 0.00038,
        "PFS": 1812,
        "RNI": 0.001812,
        "HV ratio": 1,
    }
    assert {key: float(whole[key]) for key in expected} == pytest.approx(expected, abs=5e-7)
    assert float(part["Coverage"]) == 0.5 and 0.99 < float(part["HV ratio"]) < 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["f.csv"], "instance=NAME"),
        (["gone.csv", "instance=euclidAB100"], "gone.csv: there is no such file"),
        (["f.csv", "instance=euclidAB10"], "euclidAB100"),
        (["f.csv", "instance=euclidAB100"], "not normalised"),
        (["f.csv", "instance=euclidAB100", "--births", "0"], "--births must be at least 1"),
    ],
)
def test_measure_refuses_mistakes(words, message, capsys):
    write("f.csv", "0.1,0.9\n")
    assert main(["measure", *words]) == 2
    assert message in capsys.readouterr().err


def test_fronts_join_the_instances_they_are_named_for(add_run, study):
    add_run([[5, 5]], instance="town1")
    add_run([[5, 5]], instance="town10")
    for name, text in {
        "town1/a.csv": "0,5",
        "TOWN1_b.csv": "5,0",
        "town10.csv": "0,0",
        "notes.txt": "",
    }.items():
        write(f"other/{name}", text)
    found = study()
    outside_fronts.add_fronts(
        found, "rival", ["other", "other/town10.csv", f"town10={write('x.csv', '9,9')}"]
    )
    scores = Scores(found)
    assert [scores.values(i, "rival", HV) for i in found.instances] == [[0.5, 0.5], pytest.approx([1, 0.01])]
    assert scores.methods_with(RNI) == ["a"]
    notes = " ".join(caveats.warnings(found))
    assert "unknown for rival" in notes and "notes.txt" in notes


def test_a_reference_gives_its_measures(add_run, study):
    add_run([[1, 3], [2, 2], [5, 1]])
    found = study()
    outside_fronts.add_references(found, [str(write("best.csv", "0,4\n2,2\n4,0\n"))])
    [row] = quality.reference_table(Scores(found)).rows
    assert [cell.value for cell in row[3:]] == pytest.approx([5 / 4, 1 / 3, (1 + 2**0.5) / 30, 0.1])


def test_doubtful_files_and_names_are_refused(add_run, study):
    add_run([[5, 5]], instance="euclidAB100")
    other = str(write("euclidAB300.best.csv", "1,1\n"))
    with pytest.raises(InputError, match="is named for euclidAB100"):
        outside_fronts.add_references(study(), [other])
    with pytest.raises(InputError, match="both reference fronts"):
        outside_fronts.add_references(study(), [f"euclidAB100={other}", str(write("best.csv", "2,2\n"))])
    with pytest.raises(InputError, match="already has a method named 'a'"):
        outside_fronts.add_fronts(study(), "a", ["best.csv"])
    with pytest.raises(InputError, match="instances are euclidAB100"):
        outside_fronts.add_fronts(study(), "b", ["euclidAB=best.csv"])
