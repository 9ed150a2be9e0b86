"""What is too large is refused before it is allocated."""

import gzip
import io
import tracemalloc
import zipfile

import numpy as np
import pytest
from files.samples import BARE, MATRIX, POINTS, cells, npy, xlsx

from ntga_framework.system import limits

TOO_MANY = limits.MAX_CITIES + 1


@pytest.fixture
def lean_refusal(refusal):
    def message(*contents):
        tracemalloc.start()
        try:
            found = refusal(*contents)
            assert tracemalloc.get_traced_memory()[1] < 25e6
        finally:
            tracemalloc.stop()
        return found

    return message


def places(count):
    return "x,y\n" + "".join(f"{city},1\n" for city in range(count))


@pytest.mark.parametrize(
    "content",
    [
        POINTS.replace("DIMENSION: 4", "DIMENSION: 999999999"),
        places(TOO_MANY),
        places(10 * TOO_MANY),
        "1," * 2 * TOO_MANY,
        "from,to,km\n" + "".join(f"hub,c{city},1\n" for city in range(TOO_MANY)),
        npy(np.zeros((TOO_MANY, 2))),
    ],
    ids=range(6),
)
def test_too_many_cities(lean_refusal, content):
    message = lean_refusal(content)
    assert "a.csv" in message and f"{limits.MAX_CITIES:,}" in message


def test_reading_stops_far_past_the_dimension(refusal):
    assert "far more numbers than DIMENSION" in refusal(POINTS.replace("EOF", "1 " * 1_200_000))


def test_a_sparse_network_is_refused_by_its_length(lean_refusal):
    ring = "from,to,km\n" + "".join(f"c{city},c{city + 1},1\n" for city in range(5000))
    assert "most pairs of the 5,001 cities missing" in lean_refusal(ring)


def test_too_few_cities(refusal):
    assert "must have 3 to" in refusal("0,1\n1,0")


def test_too_many_objectives(refusal):
    assert "17 objectives" in refusal(npy(np.ones((17, 4, 4))))
    assert "18 objectives" in refusal(npy(np.ones((16, 4, 4))), BARE, BARE)


def test_all_objectives_must_fit_in_memory_before_the_first_is_made(lean_refusal, monkeypatch):
    monkeypatch.setattr(limits, "free_memory", lambda: 500e6)
    assert "Not enough memory for the 3,000 cities" in lean_refusal(*[places(3000)] * 3)


def test_packed_files_count_by_their_unpacked_size(lean_refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 30_000_000)
    book = io.BytesIO(xlsx(km=cells(MATRIX)))
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * 31_000_000)
    for content in (gzip.compress(b" " * 1_000_000) * 31, book.getvalue()):
        assert "a.csv: unpacked, the file is larger than the limit" in lean_refusal(content)
