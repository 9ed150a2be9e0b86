"""One four-city instance, and ways to write it."""

import io

import numpy as np
import openpyxl

NAMES = ("Depot", "Mill", "Quay", "Farm")
COSTS = [[0, 12, 30, 21], [12, 0, 25, 17], [30, 25, 0, 14], [21, 17, 14, 0]]
MATRIX = ",Depot,Mill,Quay,Farm\nDepot,0,12,30,21\nMill,12,0,25,17\nQuay,30,25,0,14\nFarm,21,17,14,0\n"
BARE = "0,12,30,21\n12,0,25,17\n30,25,0,14\n21,17,14,0\n"
EDGES = "from,to,km\nDepot,Mill,12\nDepot,Quay,30\nDepot,Farm,21\nMill,Quay,25\nMill,Farm,17\nQuay,Farm,14\n"
PLACES = "name,x,y\nDepot,0,0\nMill,3,0\nQuay,3,4\nFarm,0,4\n"
PLACE_COSTS = [[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]
POINTS = (
    "NAME: four\nTYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\n"
    "NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 0 4\nEOF\n"
)


def explicit(weights="12 30 21\n25 17\n14", layout="UPPER_ROW", kind="TSP"):
    return (
        f"NAME: four\nTYPE: {kind}\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
    )


def costs(problem, objective=0):
    return problem.edges[:, :, objective].tolist()


def cells(text):
    return [
        [int(cell) if cell.isdigit() else cell or None for cell in line.split(",")] for line in text.split()
    ]


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def xlsx(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
