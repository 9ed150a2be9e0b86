"""Routes under rules, against a slow obvious timetable and brute force."""

import itertools
from dataclasses import dataclass, field

import numpy as np
import pytest

from ntga_framework import Tsp, load_instance, route_problem, solve
from ntga_framework.plugins.problems.route import exchanges, moves, precedence
from ntga_framework.testing import check_problem

ENDS = [(2, None), (2, 5), (2, "any"), (None, 5), ("any", "any")]


@dataclass
class Case:
    """The last matrix is driving time."""

    matrices: np.ndarray
    start: object
    end: object
    stops: dict = field(default_factory=dict)
    fixed: list = field(default_factory=list)
    depart: float = 480

    def problem(self):
        keys = {"start": self.start, "end": self.end, "stops": self.stops, "depart": self.depart}
        return route_problem(self.matrices, time=f"f{len(self.matrices)}", fixed_edges=self.fixed, **keys)

    def costs(self, route):
        """None if the route breaks a rule."""
        route = [int(stop) for stop in route]
        legs = list(itertools.pairwise(route + route[:1] * (self.end is None)))
        symmetric = (self.matrices == self.matrices.transpose(0, 2, 1)).all()
        if self.start not in (None, "any", route[0]) or self.end not in (None, "any", route[-1]):
            return None
        if any((a, b) not in legs and not (symmetric and (b, a) in legs) for a, b in self.fixed):
            return None
        clock = self.depart
        for place, stop in enumerate(route):
            rules = self.stops.get(stop, {})
            clock = max(clock + (place and self.matrices[-1][legs[place - 1]]), rules.get("opens", 0))
            if clock > rules.get("closes", np.inf) + 1e-6 or set(rules.get("after", ())) - set(route[:place]):
                return None
            clock += rules.get("service", 0)
        if self.end is None:
            clock += self.matrices[-1][legs[-1]]
            if clock > self.stops.get(route[0], {}).get("closes", np.inf) + 1e-6:
                return None
        costs = [*(sum(matrix[leg] for leg in legs) for matrix in self.matrices[:-1]), clock - self.depart]
        return tuple(round(float(cost), 6) for cost in costs) if np.isfinite(costs).all() else None

    def front(self):
        first, last = ([end] * isinstance(end, int) for end in (self.start, self.end))
        between = [stop for stop in range(self.matrices.shape[1]) if stop not in first + last]
        found = {self.costs([*first, *order, *last]) for order in itertools.permutations(between)} - {None}
        points = np.array(sorted(found))
        return {point for point in found if (points <= point).all(axis=1).sum() == 1}


def random_case(seed, start, end, size=8, objectives=2, symmetric=False, windows=True, after=True):
    """Rules drawn around a hidden route, which keeps them all."""
    random = np.random.default_rng(seed)
    matrices = random.integers(10, 400, (objectives, size, size)) / 10
    hidden = [int(stop) for stop in random.permutation(size) if stop not in (start, end)]
    hidden = [start] * isinstance(start, int) + hidden + [end] * isinstance(end, int)
    closed = random.random((size, size)) < 0.08
    closed[hidden, np.roll(hidden, -1)] = closed[np.roll(hidden, -1), hidden] = False
    matrices[:, closed] = np.inf
    if symmetric:
        matrices = np.maximum(matrices, matrices.transpose(0, 2, 1))
    case, clock = Case(matrices, start, end, fixed=[tuple(hidden[3:5])]), 480.0
    for place, stop in enumerate(hidden):
        clock += place and matrices[-1, hidden[place - 1], stop]
        case.stops[stop] = rules = {"service": int(random.integers(0, 9))}
        if windows and place and random.random() < 0.6:
            rules["opens"] = round(clock + int(random.integers(-60, 15)), 1)
            clock = max(clock, rules["opens"])
            rules["closes"] = round(clock + int(random.integers(0, 120)), 1)
        if after and place in (3, size - 2):
            rules["after"] = [hidden[random.integers(1, place)]]
        clock += rules["service"]
    if windows and end is None:
        case.stops[start]["closes"] = round(clock + matrices[-1, hidden[-1], start] + 20, 1)
    assert case.costs(hidden)
    return case


def check_result(case, result, exact=True):
    front = [tuple(point) for point in result.front.round(6).tolist()]
    assert front and [case.costs(tour) for tour in result.tours] == front
    assert np.array_equal(result.solutions, result.tours)
    assert not exact or set(front) == case.front()
    for point, solution in zip(front, result.solutions, strict=True):
        last = result.view.table(solution)[-1]
        assert [last[f"total {name}"] for name in result.objectives] == pytest.approx(point)


@pytest.fixture
def no_enumeration(monkeypatch):
    """Small problems are searched like large ones."""
    monkeypatch.setattr(moves, "_FEW_STOPS", 0)


@pytest.mark.parametrize("start, end", ENDS)
def test_every_order_is_costed_as_the_obvious_timetable_does(start, end):
    case = random_case(0, start, end, size=7, objectives=3)
    problem = case.problem()
    check_problem(problem)
    orders = np.array(list(itertools.permutations(range(7))))
    for route, values in zip(problem.canonical(orders), problem.evaluate(orders), strict=True):
        assert case.costs(route) == (None if values[3:].any() else tuple(values[:3].round(6)))


@pytest.mark.parametrize("start, end", ENDS)
@pytest.mark.parametrize("objectives, symmetric, windows", [(1, 0, 1), (2, 0, 1), (3, 1, 1), (2, 1, 0)])
def test_the_moves_find_the_exact_front_with_every_rule_at_once(
    no_enumeration, start, end, objectives, symmetric, windows
):
    case = random_case(objectives, start, end, 7 + (start == 2), objectives, symmetric, windows)
    check_result(case, solve(case.problem(), births=4_000))


def test_few_stops_are_solved_exactly_in_one_step():
    case = random_case(5, 2, 5, size=9, objectives=3)
    check_result(case, solve(case.problem(), births=1))


@pytest.mark.parametrize("start, end", ENDS)
@pytest.mark.parametrize("symmetric", [False, True])
def test_a_route_without_windows_or_precedence_is_searched_as_a_tour(start, end, symmetric):
    case = random_case(1, start, end, size=7, symmetric=symmetric, windows=False, after=False)
    problem = case.problem()
    assert isinstance(problem, Tsp) and problem.symmetric == symmetric
    check_problem(problem)
    check_result(case, solve(problem))


@pytest.mark.parametrize("windows", [False, True])
def test_a_genetic_preset_keeps_the_rules(windows):
    case = random_case(3, 2, 5, size=9, windows=windows, after=windows)
    check_result(case, solve(case.problem(), "nsga2", births=10_000))


@pytest.mark.parametrize("end", [None, "any"])
def test_a_larger_route_keeps_every_rule_and_follows_its_seed(end):
    case = random_case(4, 2, end, size=40)
    first, second = (solve(case.problem(), births=3_000, seed=1) for _ in range(2))
    check_result(case, first, exact=False)
    assert np.array_equal(first.tours, second.tours)


@pytest.mark.parametrize("end", [None, 5, "any"])
def test_each_move_gains_what_it_was_priced_at_and_keeps_the_precedence(end):
    problem = random_case(6, 2, end, size=14).problem()
    network, random = problem.network, np.random.default_rng(0)
    prices = exchanges.Prices(network.edges @ [0.3, 0.7], 0.7, 2.0, 1e6)

    def price(order):
        km, duration, late, broken, *_ = problem.evaluate(order[None, 1:-1])[0]
        assert not broken and np.array_equal(problem.solution(order[1:-1]), order[1:-1])
        return 0.3 * km + 0.7 * duration + 2 * late

    tour, tried = exchanges.empty_tour(14), 0
    for stops in problem.in_order(np.array([random.permutation(14) for _ in range(5)])):
        exchanges.load(network, tour, stops)
        for place, step in itertools.product(range(1, 15), (1, -1)):
            tour.counters[exchanges.FOUND] = 0
            gain = exchanges.find_moves(network, prices, tour, place, step, 1e-9)
            if found := tour.counters[exchanges.FOUND]:
                exchanges.rearrange(moved := tour.order.copy(), tour.moves[found - 1], tour.spare)
                assert price(tour.order) - price(moved) == pytest.approx(gain, abs=1e-6)
                tried += 1
    assert tried > 50


@pytest.mark.parametrize("windows", [False, True])
def test_an_open_route_starts_warm_from_an_earlier_result(windows):
    problem = random_case(2, 2, "any", windows=windows, after=windows).problem()
    first = solve(problem)
    assert np.array_equal(solve(problem, "nsga2", births=1, initial=first).front, first.front)


def test_implied_precedence_is_left_out():
    assert precedence.in_order([(0, 3), (2, 3), (0, 1), (1, 2), (0, 2), (4, 3)])[-2:] == [(2, 3), (4, 3)]
    assert len(precedence.in_order(itertools.combinations(range(70), 2))) == 69


def ten_apart(size=5, closed=(), **keys):
    matrix = np.full((size, size), 10.0)
    for road in closed:
        matrix[road] = np.inf
    keys = {"start": "A", "time": "f1", "depart": "8:00"} | keys
    return route_problem([matrix], labels=list("ABCDEFGHIJKL"[:size]), **keys)


@pytest.mark.parametrize(
    "keys, reason",
    [
        ({"stops": {"B": {"after": "C"}, "C": {"after": "D"}, "D": {"after": "B"}}}, "B after C after D"),
        ({"stops": {"B": {"after": "B"}}}, "a cycle: B after B"),
        ({"stops": {"A": {"after": "C"}}}, "A is the start, but must come after C"),
        ({"end": "E", "stops": {"C": {"after": "E"}}}, "E is the end, but C must come after it"),
        (
            {"stops": {"C": {"closes": "8:05"}}},
            "C cannot be reached in time: it closes at 8:05, and the earliest arrival is 8:10",
        ),
        ({"stops": {"C": {"closes": "8:15"}}, "closed": [(0, 2)]}, "the earliest arrival is 8:20"),
        (
            {"stops": {"B": {"opens": "9:00", "service": 5}, "C": {"closes": "9:10", "after": "B"}}},
            "comes after B, so the earliest arrival is 9:15",
        ),
        ({"stops": {"A": {"closes": "9:05"}, "D": {"opens": "9:00"}}}, "From D the earliest return is 9:10"),
        ({"stops": {"B": {"closes": "8:15"}, "C": {"closes": "8:15"}}}, "whichever comes second is late"),
        ({"closed": [(slice(None), 3)]}, "No open roads lead from A to D"),
        ({"end": "E", "closed": [(3, slice(None))]}, "No open roads lead from D to E"),
        ({"closed": [(3, slice(1, None)), (slice(1, None), 3)]}, "to only one other: D"),
        (
            {"fixed_edges": [("B", "C")], "closed": [(1, 2)]},
            "between B and C is fixed, but the road is closed",
        ),
        ({"end": "any", "fixed_edges": [("A", "B"), ("A", "C")]}, "A has 2 fixed edges"),
    ],
)
def test_a_reason_is_given_where_one_can_be_shown(keys, reason):
    result = solve(ten_apart(**keys))
    assert result.status == "infeasible" and not len(result.front) and not len(result.tours)
    assert reason in result.message


@pytest.mark.parametrize("size", [5, 12])
def test_otherwise_the_nearest_miss_says_where_it_is_late(size):
    stops = {"B": {"closes": "8:20"}, "C": {"closes": "8:20"}, "D": {"closes": "8:26"}}
    result = solve(ten_apart(size, stops=stops), births=2_000)
    assert result.status == "infeasible"
    assert result.message.endswith("is late at D by 4 min (arrives 8:30, closes 8:26).")


def test_no_reason_is_ever_given_against_a_route_that_exists():
    for seed, (start, end) in enumerate(ENDS * 20):
        assert not random_case(seed, start, end, symmetric=seed % 2).problem().infeasibility


def test_a_detour_may_be_quicker_than_the_direct_road():
    matrix = np.array([[0, 1, 50], [9, 0, 1], [1, 9, 0]])
    result = solve(route_problem([matrix], start=0, time="f1", stops={2: {"closes": 2}}))
    assert result.tours.tolist() == [[0, 1, 2]] and result.front.tolist() == [[3]]


def test_each_rule_changes_the_digest_and_no_rule_leaves_a_plain_tour():
    matrix = np.arange(16).reshape(1, 4, 4)
    plain = route_problem(matrix)
    assert type(plain) is Tsp and plain.digest() == Tsp(matrix).digest()
    rules = [{}, {"end": 1}, {"end": "any"}, {"time": "f1"}, {"fixed_edges": [(1, 2)]}]
    rules += [{"time": "f1", "stops": {1: {key: 2}}} for key in ("opens", "closes", "service", "after")]
    rules += [{"time": "f1", "depart": 60}, {"time": "f1", "time_unit": "seconds"}]
    digests = {route_problem(matrix, start=start, **keys).digest() for keys in rules for start in (0, 3)}
    assert len(digests | {plain.digest()}) == 2 * len(rules) + 1


def test_the_packaged_round_with_opening_hours_has_a_trade_off():
    result = solve(load_instance("delivery_hours"), births=5_000)
    assert len(result.front) >= 3
    for solution in result.solutions:
        names = [row["name"] for row in result.view.table(solution)]
        assert names[0] == names[-1] == "Depot" and names.index("Foxmere") < names.index("Otter Weir")
