"""Follows docs/planning.md, with the commands and the stops that it gives."""

import itertools
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

import openpyxl

from ntga_framework import cli

PAGE = (Path(__file__).resolve().parents[2] / "docs/planning.md").read_text()


def test_from_the_spreadsheet_to_the_drivers_file():
    table = re.search(r"^\| name .*?\n\n", PAGE, re.DOTALL | re.MULTILINE)[0].strip().split("\n")
    heading, _, *stops = ([cell.strip() or None for cell in line.split("|")[1:-1]] for line in table)
    book = openpyxl.Workbook()
    book.active.title = "roads"
    book.active.append(["from", "to", "km", "minutes"])
    for a, b in itertools.permutations([stop[0] for stop in stops], 2):
        book.active.append([a, b, *(["closed"] * 2 if (a, b) == ("Bakery", "School") else [4.5, 12])])
    sheet = book.create_sheet("stops")
    for row in (heading, *stops):
        sheet.append(row)
    book.save("round.xlsx")

    run, pick = (
        shlex.split(text.replace("\\\n", "")) for text in re.findall(r"```sh\nntga (.*?)```", PAGE, re.DOTALL)
    )
    assert cli.main([*run, "budget.births=2000", "tracking=none"]) == 0
    assert cli.main(pick) == 0
    # The hours and `after` leave one order: the school opens when the clinic has closed.
    rows = list(openpyxl.load_workbook("monday.xlsx").active.values)[1:]
    assert [row[1:4] for row in rows] == [
        ("Depot", "08:00", 0),
        ("Bakery", "08:12", 0),
        ("Clinic", "08:34", 26),
        ("School", "09:27", 213),
        ("Depot", "13:17", None),
    ]
    latitudes = [float(point.get("lat")) for point in ElementTree.parse("monday.gpx").findall(".//{*}rtept")]
    assert latitudes == [52.205, 52.231, 52.176, 52.198, 52.205]
    assert Path("outputs/monday/front.html").is_file() and Path("outputs/monday/tour.png").is_file()
