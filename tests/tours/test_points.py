import math

import numpy as np

from ntga_framework.tours import near_cities, nearest_neighbour_tour


def test_a_list_has_the_nearest_cities_and_leads_out_of_a_cluster():
    cluster = np.random.default_rng(0).random((20, 2))
    points = np.vstack([[[1.0, 1.0]], cluster, [[50.0, 50.0]]])
    by_distance = sorted(range(1, 21), key=lambda city: math.dist(points[0], points[city]))
    assert near_cities(points)[0].tolist() == [*by_distance[:7], 21]


def test_no_city_lists_itself_even_if_all_coincide():
    for size in (2, 5, 50):
        for city, near in enumerate(near_cities(np.zeros((size, 2))).tolist()):
            assert city not in near and len(set(near)) == min(size - 1, 8)


def test_a_walk_along_a_line_turns_back_at_the_end():
    points = np.column_stack([np.cumsum(np.arange(30.0)), np.zeros(30)])
    assert nearest_neighbour_tour(points, near_cities(points), 20).tolist() == [
        *range(20, -1, -1),
        *range(21, 30),
    ]
