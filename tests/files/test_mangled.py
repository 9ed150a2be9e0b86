"""Every reader answers a damaged file with a problem or with an error that names the file."""

import gzip
import io
import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from files.samples import BARE, COSTS, EDGES, MATRIX, PLACES, POINTS, cells, explicit, npy, xlsx
from files.test_json import REPLIES
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ntga_framework.plugins.problems.flow_shop.instances import load_flow_shop
from ntga_framework.plugins.problems.tsp.instances import load_files
from ntga_framework.system.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")

TEXTS = {
    "points": POINTS,
    "explicit": explicit(),
    "matrix": MATRIX,
    "bare": BARE,
    "numbered": ",1,2,3\n1,,5,6\n2,5,,7\n3,6,7,\n",
    "triangle": "0\n1,5;0\n2;3;0\n",
    "edges": EDGES,
    "places": PLACES,
    "jobs": "job,saw,sand\nA,1,2\nB,3,4\nC,5,6\n",
}
BOOK = xlsx(km=cells(MATRIX))
SAMPLES = {name: text.encode() for name, text in TEXTS.items()} | {
    "utf16": MATRIX.encode("utf-16"),
    "gzip": gzip.compress(POINTS.encode(), mtime=0),
    "npy": npy(COSTS),
    "xlsx": BOOK,
    **{service: json.dumps(REPLIES[service]).encode() for service in ("OSRM", "Valhalla", "Routes")},
    **{
        name: (Path(__file__).parent / "ordinary" / name).read_bytes()
        for name in ("pandas_two_level_pivot.csv", "shop_orlib.txt", "cells_spoken.csv", "points.geojson")
    },
}
SPLINTERS = [
    *(bytes([letter]) for letter in b',;\t\n\r "#.-:09x[}\0\xff'),
    b"",
    b"nan",
    b"null",
    b"1e400",
    b"9" * 30,
    b"EOF",
]
EDITS = st.lists(
    st.tuples(st.integers(0, 9999), st.sampled_from([0, 1, 1, 2, 5, 20, 9999]), st.sampled_from(SPLINTERS)),
    min_size=1,
    max_size=4,
)
often = settings(max_examples=30, suppress_health_check=[HealthCheck.function_scoped_fixture])


def mangled(data, edits):
    for place, length, splinter in edits:
        start = place % (len(data) + 1)
        data = data[:start] + splinter + data[start + length :]
    return data


def read(data, reader=load_files):
    """The problem, checked to be whole, or None if the file was refused by name."""
    Path("damaged").write_bytes(data)
    try:
        problem = reader("damaged")
    except InputError as error:
        assert "damaged" in str(error)
        return None
    assert len(set(problem.labels)) == problem.size >= 3 and all(problem.labels)
    assert np.isfinite(problem.evaluate(np.arange(problem.size, dtype=np.uint16)[None])).all()
    return problem


@pytest.mark.parametrize("name", SAMPLES)
@often
@given(edits=EDITS)
def test_mangled_bytes(name, edits):
    for reader in (load_files, load_flow_shop):
        read(mangled(SAMPLES[name], edits), reader)


@often
@given(edits=EDITS, member=st.sampled_from(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"]))
def test_mangled_xml_in_a_sound_archive(edits, member):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOOK)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            new.writestr(name, mangled(old.read(name), edits if name == member else []))
    read(result.getvalue())


@pytest.mark.parametrize("name", ["points", "explicit", "matrix", "bare", "edges", "gzip", "npy"])
def test_a_truncated_file_never_gives_other_costs(name):
    data = SAMPLES[name]
    whole = read(data).edges.tolist()
    for end in range(len(data)):
        problem = read(data[:end])
        inside_last_number = data[end:].removesuffix(b"EOF\n").strip().isdigit()
        assert problem is None or problem.edges.tolist() == whole or inside_last_number, data[:end]


@pytest.mark.parametrize("name", ["points", "explicit", "matrix", "bare", "edges", "places"])
@pytest.mark.parametrize("fault", ["", "abc", "nan", "1 2", "7x"])
def test_one_spoilt_number_is_never_passed_over(name, fault):
    text = TEXTS[name]
    whole = read(text.encode()).edges.tolist()
    for number in re.finditer(r"\b\d+\b", text):
        spoilt = text[: number.start()] + fault + text[number.end() :]
        problem = read(spoilt.encode())
        assert problem is None or (number.group() == "0" and problem.edges.tolist() == whole), spoilt
