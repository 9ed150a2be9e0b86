import dataclasses
from types import SimpleNamespace

import numpy as np
import pytest
from study_fixtures import _result

from ntga_framework.toolkit import Hours, Itinerary, Layout

NAMES = ("Depot", '=HYPERLINK("x";1)', "</script><b id=bold>&amp;", "三笠, 道の駅", "007")


@pytest.fixture
def stored():
    """Makes a result with a given front and fields."""

    def made(front, **fields):
        result, front = _result([[1] * len(front[0])]), np.array(front)
        usual = {"tours": np.tile(result.tours, (len(front), 1)), "front": front}
        return dataclasses.replace(
            result, measures=result.measures._replace(pfs=len(front)), **usual | fields
        )

    return made


@pytest.fixture
def round_trip(stored):
    """Three routes through five stops on either side of the date line. A km takes two minutes."""
    places = Layout(
        np.array([[179.9, -16.8], [180.1, -16.7], [179.8, -16.5], [179.7, -16.6], [179.6, -16.9]]), True
    )
    problem = SimpleNamespace(labels=NAMES, objectives=("km", "-minutes"), layouts=(places, places))
    routes = np.array([[0, 1, 2, 3, 4], [0, 2, 1, 3, 4], [0, 3, 2, 1, 4]], np.uint16)
    km = 5 * np.abs(np.subtract.outer(range(5), range(5))) + 0.1
    hours = Hours(
        1, 480, opens=[0, 540, 0, 0, 0], closes=[np.inf, 600, *[np.inf] * 3], service=[0, 5, 5, 5, 5]
    )
    view = Itinerary.of(problem, routes, [km, 2 * np.floor(km)], hours=hours)
    front = [[40.5, 150], [50.5, 145], [60.5, 140]]
    return stored(front, **vars(problem), tours=routes, view=view, instance="<i>Fiji</i> & 町")
