import itertools

import numpy as np
import pytest
from files.samples import BARE, COSTS, MATRIX, NAMES, costs

NUMBERS = ("1", "2", "3", "4")
SHAPES = {
    "full": lambda a, b: True,
    "upper": lambda a, b: a <= b,
    "lower": lambda a, b: a >= b,
}


def table(matrix, names, top, left, corner, diagonal, shape):
    rows = [
        [name] * left
        + [diagonal if a == b else str(cost) * SHAPES[shape](a, b) for b, cost in enumerate(row)]
        for a, (name, row) in enumerate(zip(names, matrix, strict=True))
    ]
    return "\n".join(",".join(row) for row in [[corner] * left + list(names)] * top + rows)


NAMINGS = ["words", "letters", "from 1", "from 0", "from 101", "codes", "mixed"]


@pytest.mark.parametrize(("size", "naming"), [*itertools.product([3, 4, 7], NAMINGS), (52, "letters")])
def test_every_frame_is_read_rightly_or_called_ambiguous(load, size, naming):
    rng = np.random.default_rng(size)
    points = rng.random((size, 2)) * 300
    matrix = np.ceil(np.linalg.norm(points[:, None] - points, axis=2)).astype(int).tolist()
    names = {
        "words": [f"Stop {city}" for city in range(size)],
        "letters": ["X", "Y", "Z", "NA", "To", "From", *(f"C{city}" for city in range(size))][:size],
        "from 1": [str(city + 1) for city in range(size)],
        "from 0": [str(city) for city in range(size)],
        "from 101": [str(city + 101) for city in range(size)],
        "codes": [str(code) for code in rng.choice(range(10000, 99999), size, replace=False)],
        "mixed": ["Depot", *(str(city) for city in range(1, size))],
    }[naming]
    wrong = []
    for form in itertools.product((1, 0), (1, 0), ("", "city"), ("0", "", "-"), SHAPES):
        top, left, corner, _, _ = form
        try:
            problem = load(table(matrix, names, *form))
        except ValueError as error:
            if naming in ("words", "letters") or not (top or left) or (top and left and corner):
                wrong.append((form, str(error)))
            continue
        labels = names if top or left else [str(city + 1) for city in range(size)]
        if (costs(problem), list(problem.labels)) != (matrix, labels):
            wrong.append((form, "misread"))
    assert not wrong


@pytest.mark.parametrize(
    "text",
    [
        "Type: road distances\n" + MATRIX,
        "Distances,,,,\n,,,,\nExported,2024-05-01\n" + MATRIX,
        "Distances, in km, by road, May\n\n" + MATRIX,
        "# measured in May\n" + MATRIX + "# the end\n",
        "sep=;\n" + MATRIX.replace(",", ";"),
        "From\\To" + MATRIX,
        MATRIX[1:],
        MATRIX[1:].replace(",", " "),
        MATRIX.replace(",", "\t"),
        MATRIX.replace(",", " | "),
        MATRIX.replace(",", " , "),
        MATRIX.replace("\n", ",,\n\n"),
        "Title\n" + "".join(f",,{line}\n" for line in MATRIX.split()),
        MATRIX.replace("Quay,30", " QUAY ,3.0e1"),
        MATRIX.replace(",0", ",inf"),
        MATRIX.replace(",0", ",9999"),
        ",Farm,Quay,Mill,Depot\nDepot,21,30,12,0\nMill,17,25,0,12\nQuay,14,0,25,30\nFarm,0,14,17,21",
        ",Depot,Mill,Quay\nMill,12\nQuay,30,25\nFarm,21,17,14",
        ",Mill,Quay,Farm\nDepot,12,30,21\nMill,,25,17\nQuay,,,14",
        ",Depot,Mill,Quay,Farm\n0,0,12,30,21\n1,12,0,25,17\n2,30,25,0,14\n3,21,17,14,0",
        "# Depot,Mill,Quay,Farm\n" + BARE,
    ],
)
def test_named_matrices_as_people_save_them(load, text):
    problem = load(text)
    assert (costs(problem), tuple(name.title() for name in problem.labels)) == (COSTS, NAMES)


@pytest.mark.parametrize("text", ["Distances\n" + BARE, BARE.replace(",", "   "), "12\n30,25\n21,17,14"])
def test_bare_matrices_count_their_cities_from_one(load, text):
    problem = load(text)
    assert (costs(problem), problem.labels) == (COSTS, NUMBERS)


def test_a_row_is_where_the_edge_starts(load):
    problem = load(MATRIX.replace("Mill,12", "Mill,-7.5"))
    assert (costs(problem)[1][0], costs(problem)[0][1], problem.symmetric) == (-7.5, 12, False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRIX.replace("25,17", "25,"), "line 3: the edge from 'Mill' to 'Farm' is missing"),
        (MATRIX.replace("25,17", "25,NaN"), "line 3, column 5: 'NaN' is not a finite number"),
        (MATRIX.replace("25,17", "25 km,17"), "line 3, column 4: '25 km' is not a number"),
        (BARE.replace("0,12,30", "0,1x,30"), "line 1, column 2: '1x' is not a number"),
        (BARE.replace("\n12,", "\n1x,"), "line 2, column 1: '1x' is not a number"),
        (MATRIX.replace("25,17", "1,025,17"), "line 3: the row has 6 cells where 5"),
        (MATRIX.replace("\nQuay", "\nMill"), "line 4: the city 'Mill' is repeated from line 3"),
        (
            MATRIX.replace("\nQuay", "\nQay"),
            "line 4: the city 'Qay' is missing from the header, which has 'Quay'",
        ),
        (MATRIX.replace("\nQuay", "\n"), "line 4: a city has no name"),
        (MATRIX.replace("Farm", "Total"), "line 1: 'Total' looks like a summary"),
        (MATRIX[: MATRIX.index("Farm,21")], "line 4 (is the file truncated?)"),
        (MATRIX[:-6], "line 5: the edge from 'Farm' to 'Quay' is missing"),
        (BARE[: BARE.index("21,17")], "line 3: a cost matrix must be square"),
        (BARE[BARE.index("\n") :], "ambiguous"),
        ('"' + MATRIX, "line 1: a quotation mark is not closed"),
        ("A,B,C,D\n0\n12,0\n30,25,0", "must be square"),
        (BARE + "\nname,x,y\nA,0,0\nB,1,1\nC,2,2", "must be square"),
        ("", "the file is empty"),
    ],
)
def test_refusals(refusal, text, message):
    found = refusal(text)
    assert found.startswith("a.csv") and message in found


def test_a_triangle_of_zeros_is_ambiguous(load, refusal):
    upper = np.triu(COSTS).tolist()
    text = table(upper, NAMES, 1, 1, "", "0", "full")
    assert "lower triangle holds only zeros" in refusal(text)
    assert costs(load(text, mirror=True)) == COSTS
    assert costs(load(text, mirror=False)) == upper


def test_numbers_that_may_be_names_or_costs(load, refusal):
    text = table(COSTS, ["10115", "80331", "20095", "50667"], 1, 1, "", "", "full")
    assert "instance.numbered" in refusal(text)
    assert costs(load(text, numbered=True)) == COSTS
    assert costs(load(text, numbered=False))[0] == [0, 10115, 80331, 20095, 50667]


def test_cities_on_a_line_are_not_taken_for_numbered_ones(load):
    line = np.abs(np.arange(8) - np.arange(8)[:, None]).tolist()
    assert costs(load(table(line, "abcdefgh", 0, 0, "", "0", "full"))) == line


ONE_WAY = "{},A,B,C\nA,0,1,2\nB,3,0,4\nC,5,6,0\n"


@pytest.mark.parametrize(
    ("corner", "from_to", "a_to_b", "warned"),
    [
        ("from/to", None, 1, False),
        ("to", None, 3, True),
        ("destination_id", None, 3, True),
        ("To/From", None, 1, True),
        ("to", ["rows", "columns"], 1, False),
        ("", ["columns", "rows"], 3, False),
    ],
)
def test_a_matrix_may_run_from_column_to_row(load, caplog, corner, from_to, a_to_b, warned):
    assert costs(load(ONE_WAY.format(corner), from_to=from_to))[0][1] == a_to_b
    assert ("instance.from_to" in caplog.text) == warned


def test_a_pivot_with_two_header_rows_names_its_rows_below_them(load):
    assert costs(load(",km,km,km\nfrom,A,B,C\nto,,,\nA,0,1,2\nB,3,0,4\nC,5,6,0\n"))[0][1] == 3


def test_kana_show_that_a_file_is_in_shift_jis(load):
    names = ("倉庫", "パン屋", "学校")
    assert (
        load(ONE_WAY.format("").translate(dict(zip(b"ABC", names, strict=True))).encode("cp932")).labels
        == names
    )


def test_json_may_name_the_stops_beside_its_matrix(load, refusal):
    text = '{"columns": ["A", "B", "C"], "index": ["A", "B", "C"], "data": [[0, 1, 2], [3, 0, 4], [5, 6, 0]]}'
    assert load(text).labels == ("A", "B", "C")
    assert "in one order" in refusal(text.replace('"A", "B"', '"B", "A"', 1))
