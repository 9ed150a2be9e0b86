import unicodedata

import pytest
from files.samples import BARE, COSTS, EDGES, MATRIX, NAMES, PLACE_COSTS, PLACES, POINTS, costs, npy

from ntga_framework.config.presets import load_instance
from ntga_framework.system.errors import ConfigError, InputError


def backwards(text):
    header, *rows = text.split()
    return "\n".join([header, *rows[::-1]])


def numbered(text):
    for number, name in enumerate(NAMES, 1):
        text = text.replace(name, str(number))
    return text


def test_cities_are_matched_by_name(load):
    problem = load(MATRIX, backwards(PLACES).upper(), backwards(EDGES))
    assert (problem.labels, problem.objectives, problem.name) == (NAMES, ("a", "b", "km"), "a_b_c")
    assert [costs(problem, m) for m in range(3)] == [COSTS, PLACE_COSTS, COSTS]
    assert problem.layouts[1].points.tolist() == [[0, 0], [3, 0], [3, 4], [0, 4]]


def test_the_form_of_an_accent_does_not_count(load):
    text = MATRIX.replace("Mill", "Köln")
    assert load(text, unicodedata.normalize("NFD", text)).labels[1] == "Köln"


def test_numbered_cities_meet_those_of_tsplib_by_number(load):
    problem = load(POINTS, numbered(backwards(MATRIX)), numbered(backwards(EDGES)), npy(COSTS))
    assert [costs(problem, m) for m in range(4)] == [PLACE_COSTS, COSTS, COSTS, COSTS]


@pytest.mark.parametrize("named", [MATRIX, EDGES])
def test_a_file_without_names_takes_the_order_of_one_with_them(load, caplog, named):
    problem = load(POINTS, named)
    assert (problem.labels, costs(problem, 0), costs(problem, 1)) == (NAMES, PLACE_COSTS, COSTS)
    assert "a.csv: its cities have no names, so they are taken in the order of b.csv" in caplog.text


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ((MATRIX, PLACES.replace("Quay", "Key")), "b.csv, line 4: the city 'Key' is missing from a.csv"),
        ((MATRIX, PLACES.replace("Quay,3,4\n", "")), "a.csv, line 4: the city 'Quay' is missing from b.csv"),
        ((BARE, PLACES + "Well,9,9"), "a.csv: it has 4 cities, but b.csv has 5"),
        ((POINTS, numbered(PLACES.replace("Farm", "5"))), "b.csv, line 5: the city '5' is missing"),
        ((BARE, MATRIX, backwards(PLACES)), "different orders"),
        ((BARE, backwards(MATRIX)), "no clear order"),
        ((BARE, backwards(EDGES)), "no clear order"),
        ((BARE, numbered(backwards(PLACES))), "out of order"),
    ],
)
def test_files_that_do_not_fit(refusal, files, message):
    assert message in refusal(*files)


def test_coordinates_only_draw(load, tmp_path):
    (tmp_path / "map.csv").write_text(backwards(PLACES))
    problem = load(MATRIX, EDGES, coordinates="map.csv", objectives=["time", "length"], name="round")
    assert (problem.name, problem.objectives) == ("round", ("time", "length"))
    assert problem.layouts[1].points.tolist() == [[0, 0], [3, 0], [3, 4], [0, 4]]


@pytest.mark.parametrize(
    ("parameters", "error", "message"),
    [
        ({}, ConfigError, "instance.paths must list"),
        ({"paths": ["km.csv"]}, InputError, "There is no file 'km.csv'"),
        ({"paths": ["."]}, InputError, "folder"),
        ({"paths": ["delivery_roads.csv:hours"]}, InputError, "'km', 'minutes'"),
        ({"paths": ["delivery_places.csv:x"]}, InputError, "no part 'x'"),
        ({"paths": ["delivery_roads.csv"], "encoding": "hex"}, ConfigError, "not a text encoding"),
        ({"paths": ["delivery_roads.csv"], "objectives": ["one"]}, InputError, "2 objectives but 1 names"),
        ({"paths": ["delivery_roads.csv"], "coordinates": "delivery_roads.csv"}, InputError, "needs x and y"),
    ],
)
def test_wrong_parameters(parameters, error, message):
    with pytest.raises(error, match=message):
        load_instance("files", **parameters)
