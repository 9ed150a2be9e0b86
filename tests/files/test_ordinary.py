"""Files as people save them. `ordinary/cases.json` has the right reading of each."""

import json
from pathlib import Path

import numpy as np
import pytest

from ntga_framework import InputError, cli
from ntga_framework.files import read_costs, read_processing_times

FOLDER = Path(__file__).parent / "ordinary"
CASES = json.loads((FOLDER / "cases.json").read_text())
REFUSED = {"shop_amount_column", "shop_taillard_set"}
NAMED_BY_FILE = {"cost", "km", "length", "distance"}


def cases(kind):
    return pytest.mark.parametrize("case", [c for c in CASES if c["kind"] == kind], ids=lambda c: c["name"])


def says(case, text):
    return any(phrase in text.replace(case["name"], "") for phrase in case["message"])


@pytest.fixture(autouse=True)
def in_the_folder(monkeypatch):
    monkeypatch.chdir(FOLDER)


@cases("tour")
def test_tours(case, caplog):
    found = read_costs(case["paths"])
    assert list(found.labels) == case.get("labels", list(found.labels))
    if "costs" in case:
        expected = np.nan_to_num(np.array(list(case["costs"].values()), float), nan=np.inf, posinf=np.inf)
        np.testing.assert_allclose(found.matrices, expected, atol=1e-7, strict=True)
        for name, meant in zip(found.objectives, case["costs"], strict=True):
            assert name == meant or (name == case["name"] and meant in NAMED_BY_FILE)
    if "message" in case and case["name"] != "book_long_drives":
        assert says(case, caplog.text) and "instance." in caplog.text


@cases("flow_shop")
def test_flow_shops(case, caplog):
    if case["name"] in REFUSED:
        with pytest.raises(InputError, match=r"instance\.") as refusal:
            read_processing_times(*case["paths"])
        assert says(case, str(refusal.value))
        return
    times = read_processing_times(*case["paths"]).times.tolist()
    assert times == case.get("times", times)
    assert "message" not in case or (says(case, caplog.text) and "instance." in caplog.text)


@cases("measure")
def test_fronts(case, capsys):
    def measured(arguments):
        status = cli.main(["measure", *arguments, "--format", "csv"])
        shown = capsys.readouterr()
        return status, [line.split(",")[1:] for line in shown.out.splitlines()], shown.err

    status, rows, complaints = measured(case["args"])
    assert says(case, complaints)
    assert (status, rows) == (measured(case["same_as"])[:2] if "same_as" in case else (2, []))
