import functools
import itertools
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from files.samples import cells, npy, xlsx

from ntga_framework.config.presets import load_instance
from ntga_framework.plugins.problems.flow_shop.instances import load_flow_shop
from ntga_framework.plugins.problems.flow_shop.model import FlowShop
from ntga_framework.system.errors import InputError

TIMES = [[3, 2], [1, 4], [2, 0], [5, 5]]
TABLE = "job,saw,sand\nA,3,2\nB,1,4\nC,2,0\nD,5,5\n"


def orders(size):
    return np.array(list(itertools.permutations(range(size))), np.uint16)


def by_recurrence(times, order):
    @functools.cache
    def done(place, machine):
        if place < 0 or machine < 0:
            return 0
        return max(done(place - 1, machine), done(place, machine - 1)) + times[order[place]][machine]

    ends = [done(place, len(times[0]) - 1) for place in range(len(order))]
    return [ends[-1], sum(ends)]


def loaded(content, **options):
    Path("shop.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return load_flow_shop("shop.csv", **options)


def test_a_schedule_worked_by_hand():
    # The jobs leave the second machine at 5, 9, 9 and 16.
    assert FlowShop(TIMES).exact_costs(orders(4)[:1]).tolist() == [[16, 39]]


@pytest.mark.parametrize("machines", [1, 2, 7])
@pytest.mark.parametrize("unit", [1, Fraction(1, 10), 10**17 + 1])
def test_every_order_has_exact_costs_within_the_bounds(machines, unit):
    times = [
        [time * unit for time in job]
        for job in np.random.default_rng(machines).integers(0, 30, (5, machines)).tolist()
    ]
    problem, kind = FlowShop(times), float if isinstance(unit, Fraction) else int
    expected = [[kind(cost) for cost in by_recurrence(times, order)] for order in orders(5).tolist()]
    assert problem.exact_costs(orders(5)).tolist() == expected
    searched = problem.evaluate(orders(5))
    assert (searched >= problem.bounds.perfect * (1 - 1e-12)).all()
    assert (searched <= problem.bounds.nadir * (1 + 1e-12)).all()


def test_the_digest_follows_the_data():
    assert FlowShop(TIMES).digest() == FlowShop(np.array(TIMES, float)).digest()
    assert FlowShop(TIMES).digest() != FlowShop([*TIMES[:3], [5, 6]]).digest()


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (TABLE, "ABCD"),
        ("Times, in minutes\n\n" + TABLE.replace(",", ";").replace("3", "3,0"), "ABCD"),
        (TABLE.replace("job,saw,sand\n", ""), "ABCD"),
        (TABLE.replace("job,saw,sand", "job,1,2"), "ABCD"),
        ("job,M1,M2\n9,3,2\n8,1,4\n7,2,0\n6,5,5", "9876"),
        ("M1,M2\n3,2\n1,4\n2,0\n5,5", "1234"),
        ("3 2\n1 4\n2 0\n5 5", "1234"),
        ("machine,A,B,C,D\nsaw,3,1,2,5\nsand,2,4,0,5", "ABCD"),
        ("machine\\job,A,B,C,D\nM1,3,1,2,5\nM2,2,4,0,5", "ABCD"),
        ("jobs, machines, seed, bounds :\n 4 2 873 16 15\nprocessing times :\n 3 1 2 5\n 2 4 0 5", "1234"),
        (xlsx(times=cells(TABLE)), "ABCD"),
        (npy(TIMES), "1234"),
    ],
    ids=range(12),
)
def test_tables(content, labels):
    assert loaded(content).digest() == FlowShop(TIMES, labels=list(labels)).digest()


def test_options():
    expected = FlowShop(TIMES, labels=list("1234")).digest()
    assert loaded("3,1,2,5\n2,4,0,5", jobs="columns").digest() == expected
    assert loaded("1,3,2\n2,1,4\n3,2,0\n4,5,5", numbered=True).digest() == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TABLE.replace("1,4", "1,"), "line 3, column 3: the processing time is missing"),
        (TABLE.replace("1,4", "-1,4"), "line 3, column 2: the processing time is negative"),
        (TABLE.replace("1,4", "1,4h"), "line 3, column 3: '4h' is not a number"),
        ("3x,2\n1,4\n2,0\n5,5", "line 1, column 1: '3x' is not a number"),
        (TABLE.replace("C", "A"), "line 4: the job 'A' is repeated"),
        (TABLE.replace("sand", "Due date"), "line 1: 'Due date' is not a machine"),
        ("A,1\nB,1,2,3\nC,4,5,6\nD,7,8,9", "line 2: the row has 4 cells"),
        (TABLE + "Total,11,12", "line 6: 'Total' looks like a summary"),
        ("1,3,2\n2,1,4\n3,2,0", "ambiguous"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        loaded(content)


def test_the_packaged_example_is_the_default():
    problem = load_instance("flow_shop")
    assert (problem.size, problem.objectives) == (12, ("makespan", "total_flow_time"))
