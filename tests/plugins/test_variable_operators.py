import itertools

import numpy as np
import pytest
from scipy import stats

from ntga_framework import (
    Binary,
    Categorical,
    ConfigError,
    Integer,
    Mixed,
    Permutation,
    Problem,
    Real,
    Search,
)
from ntga_framework.config.presets import load_algorithm

SOME = 4000
MIX = Mixed(
    {
        "order": Permutation(6),
        "bits": Binary(5),
        "fixed": Integer(3, 3),
        "inner": Mixed({"x": Real(-1, 1, 2), "colour": Categorical(["a", "b", "c"])}),
    }
)


class Flat(Problem):
    name, objectives = "flat", ("a",)

    def __init__(self, encoding):
        self.encoding = encoding

    def evaluate(self, genomes):
        return np.zeros((len(genomes), 1))


def searching(encoding, **changes):
    problem = Flat(encoding)
    return Search(problem, load_algorithm("nsga2", changes, problem), 0)


def children(encoding, mother, father, name, **parameters):
    """Many daughters and sons of one couple."""
    genomes = np.array([mother, father] * SOME, encoding.dtype)
    searching(encoding, crossover={"type": name, "rate": 1, **parameters}).cross(genomes)
    assert encoding.first_invalid(genomes) < 0
    return genomes[::2], genomes[1::2]


def mutants(encoding, genome, name, **parameters):
    genomes = np.array([genome] * SOME, encoding.dtype)
    searching(encoding, mutation={"type": name, **parameters}).mutate(genomes, np.arange(SOME))
    assert encoding.first_invalid(genomes) < 0
    return genomes


def distinct(genomes):
    return set(map(tuple, genomes.tolist()))


@pytest.mark.parametrize("eta", [2, 15])
def test_sbx_keeps_the_mean_and_has_the_published_spread(eta):
    daughters, sons = children(Real(-1e6, 1e6), [1], [3], "sbx", eta=eta, share=1)
    assert daughters + sons == pytest.approx(4)
    assert (daughters > sons).mean() == pytest.approx(0.5, abs=0.03)
    spread = np.abs(daughters - sons)[:, 0] / 2
    assert (
        stats.kstest(spread, lambda b: np.where(b < 1, b ** (eta + 1), 2 - b ** -(eta + 1)) / 2).pvalue > 0.01
    )


def test_sbx_on_whole_numbers_rounds_without_bias_and_keeps_the_bounds():
    daughters, sons = children(Integer(-9, 9, 2), [-4, 9], [4, -9], "sbx", eta=1)
    assert set(daughters[:, 0]) == set(range(-9, 10))
    assert (daughters == -sons).all()


def test_differential_evolution_adds_a_scaled_difference_to_the_mate():
    daughters, sons = children(Real(-9, 4.5, 2), [0, 1], [4, 2], "de", scale=0.25, share=1)
    assert distinct(daughters) == {(3, 1.75), (4, 2), (4.5, 2.25)}
    assert distinct(sons) == {(-1, 0.75), (0, 1), (1, 1.25)}
    daughters, _ = children(Integer(-99, 99, 4), [0] * 4, [9] * 4, "de", share=0)
    assert ((daughters != 0).sum(axis=1) == 1).all() and set(daughters.flat) == {0, 4, 5, 9, 13, 14}


@pytest.mark.parametrize("encoding", [Binary(5), Categorical(["a", "b"], 5)], ids=repr)
def test_uniform_and_two_point_crossover_reach_exactly_their_masks(encoding):
    segments = {(0,) * a + (1,) * (b - a) + (0,) * (5 - b) for a, b in itertools.combinations(range(6), 2)}
    for name, masks in (("uniform", set(itertools.product((0, 1), repeat=5))), ("two_point", segments)):
        daughters, sons = children(encoding, [0] * 5, [1] * 5, name)
        assert distinct(daughters) == masks and (daughters + sons == 1).all()


@pytest.mark.parametrize("genes", [1e-9, 1, 3, 50])
def test_the_flipped_bits_are_binomial_given_at_least_one(genes):
    flipped, chance = mutants(Binary(8), [0] * 8, "bit_flip", genes=genes), min(genes / 8, 1)
    expected = stats.binom.pmf(range(1, 9), 8, chance) / stats.binom.sf(0, 8, chance)
    counts = np.bincount(flipped.sum(axis=1, dtype=int), minlength=9)
    assert counts / SOME == pytest.approx([0, *expected], abs=0.025) and counts[0] == 0
    assert flipped.mean(axis=0) == pytest.approx(expected @ range(1, 9) / 8, abs=0.025)


def test_polynomial_mutation_has_the_published_distribution():
    steps = mutants(Real(-5, 5), [0], "polynomial")[:, 0] / 10
    assert stats.kstest(steps, lambda d: np.where(d < 0, (1 + d) ** 21, 2 - (1 - d) ** 21) / 2).pvalue > 0.01


def test_a_jump_ends_anywhere_up_to_a_bound_and_one_in_six_on_it():
    values = mutants(Real(0, 6), [0], "polynomial", jumps=1)[:, 0]
    assert np.bincount(values.astype(int)) / SOME == pytest.approx([5 / 36] * 6 + [1 / 6], abs=0.02)


def test_a_reset_gives_each_other_value_equally_often():
    values = mutants(Integer(-2, 2), [-1], "random_reset")[:, 0]
    assert np.bincount(values + 2) / SOME == pytest.approx([0.25, 0, 0.25, 0.25, 0.25], abs=0.025)
    assert stats.kstest(mutants(Real(2, 5), [3], "random_reset")[:, 0], stats.uniform(2, 3).cdf).pvalue > 0.01


@pytest.mark.parametrize("name", ["polynomial", "random_reset"])
@pytest.mark.parametrize("kind", [Real, Integer])
@pytest.mark.parametrize(("low", "high"), [(0, 1), (-(2**52), 2**52), (2**52 - 1, 2**52)])
def test_a_mutation_changes_its_row_at_a_bound_and_beside_a_fixed_variable(name, kind, low, high):
    for value in (low, high):
        changed = mutants(kind([7, low], [7, high]), [7, value], name)[:, 1] != value
        assert changed.all() or (kind is Real and name == "random_reset" and high - low == 1 < low)
    assert distinct(mutants(kind(7, 7), [7], name)) == {(7,)}


def test_mixed_mutation_changes_every_row_and_reaches_every_part_that_can_change():
    genome = [*range(6), 0, 0, 0, 0, 0, 3, 0.5, 0.5, 1]
    changed = mutants(MIX, genome, "mixed") != genome
    assert changed.any(axis=1).all()
    assert np.flatnonzero(~changed.any(axis=0)).tolist() == [11]
    assert distinct(mutants(Mixed({"a": Real(1, 1), "b": Categorical([0])}), [1, 0], "mixed")) == {(1, 0)}


def test_mixed_crossover_crosses_each_part_in_its_own_way():
    mother, father = (
        [*range(6), 0, 0, 0, 0, 0, 3, -0.5, 0, 0],
        [*range(5, -1, -1), 1, 1, 1, 1, 1, 3, 0.5, 0, 2],
    )
    daughters, sons = children(MIX, mother, father, "mixed")
    assert len(distinct(daughters[:, :6])) > 10 and len(distinct(daughters[:, 6:11])) == 32
    assert len(set(daughters[:, 12])) > SOME / 3 and daughters[:, 12] == pytest.approx(-sons[:, 12])
    assert set(daughters[:, 14]) == {0, 2}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mutation": {"type": "polynomial", "genes": 0}}, "genes must be above 0"),
        ({"mutation": {"type": "polynomial", "eta": -1}}, "eta must be at least 0"),
        ({"crossover": {"type": "de", "scale": 3}}, "between 0 and 2"),
        ({"mutation": "bit_flip"}, "Binary"),
    ],
)
def test_nonsense_is_refused(changes, message):
    with pytest.raises(ConfigError, match=message):
        searching(Real(0, 1), **changes)
