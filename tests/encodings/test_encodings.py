import itertools

import numpy as np
import pytest

from ntga_framework import (
    Binary,
    Categorical,
    Encoding,
    InputError,
    Integer,
    Mixed,
    Mutation,
    Permutation,
    Real,
    component,
    register,
    solve,
)
from ntga_framework.toolkit import Rng

PARTS = {
    "order": Permutation(3),
    "bits": Binary(2),
    "whole": Integer([-1, 7], [1, 7]),
    "kind": Categorical(["a", None, (1, 2)]),
}
ALL = [
    *PARTS.values(),
    Mixed(PARTS),
    Real([-1, 2], [1, 2]),
    Categorical(["a", "b"], size=3),
    Mixed({**PARTS, "x": Real(0, 1)}),
]


@pytest.mark.parametrize("encoding", ALL, ids=repr)
def test_samples_are_valid_reach_every_genome_and_survive_decoding(encoding):
    genomes = encoding.sample(3000, Rng(0))
    assert genomes.dtype == encoding.dtype and genomes.flags.c_contiguous
    assert encoding.first_invalid(genomes) == -1
    assert len(np.unique(genomes, axis=0)) == min(encoding.count, 3000)
    assert all(np.array_equal(encoding.encode(encoding.decode(row)), row) for row in genomes[:50])


@pytest.mark.parametrize("encoding", ALL, ids=repr)
@pytest.mark.parametrize("wrong", [-2, 65536, np.nan])
def test_a_gene_out_of_range_is_found(encoding, wrong):
    genomes = encoding.sample(5, Rng(0)).astype(float)
    genomes[3, -1] = wrong
    assert encoding.first_invalid(genomes) == 3


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Real([0, 3], [1, 2]), "Variable 1 .* in that order"),
        (lambda: Real(0, np.inf), "finite"),
        (lambda: Real([0, 0], [1, 1, 1]), "one for each variable"),
        (lambda: Real([0, 0], 1, size=1), "one for each variable"),
        (lambda: Real([], []), "1 to 1,000,000"),
        (lambda: Integer(0, 1.5), "whole numbers"),
        (lambda: Binary(10**9), "1 to 1,000,000"),
        (lambda: Permutation(2.5), "whole number"),
        (lambda: Categorical({"a", "b"}), "not a set"),
        (lambda: Categorical([]), "at least one"),
        (lambda: Mixed({"x": (0, 1)}), "The variable 'x' must be Real"),
        (lambda: Integer(0, 5).encode([1.5]), "not a value of"),
        (lambda: Permutation(3).encode([0, 1, 1]), "not a value of"),
        (lambda: Mixed(PARTS).encode({"order": [0, 1, 2]}), "the keys order, bits"),
    ],
)
def test_what_makes_no_sense_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


class Pair(Encoding):
    """Two different numbers below ten."""

    defaults = {  # noqa: RUF012
        "algo": "sntga",
        "crossover": {"type": "keep_pair"},
        "mutation": {"type": "new_pair", "rate": 0.5},
    }
    size, dtype = 2, np.int32

    def sample(self, count, rng):
        return rng.permutations(count, 10)[:, :2].astype(np.int32)

    def first_invalid(self, genomes):
        return next(iter(np.flatnonzero(genomes[:, 0] == genomes[:, 1])), -1)


def test_a_user_can_add_an_encoding(monkeypatch):
    from ntga_framework import Crossover
    from ntga_framework.core import registry

    registry.components("encoding")
    monkeypatch.setattr(registry, "_registered", {k: dict(v) for k, v in registry._registered.items()})

    @register("mutation", "new_pair")
    class NewPair(Mutation):
        encodings = (Pair,)

        def mutate(self, genomes, rows, search):
            genomes[rows] = search.encoding.sample(len(rows), search.rng)

    @register("crossover", "keep_pair")
    class KeepPair(Crossover):
        encodings = (Pair,)

        def recombine(self, genomes, rows, search):
            pass

    register("encoding", "pair")(Pair)
    result = solve(lambda x: (x[0] + x[1], -x[0]), variables=component("encoding", "pair"), evaluations=500)
    assert result.front.tolist() == [[k, -k] for k in range(1, 10)]
    assert result.evaluations == len(list(itertools.permutations(range(10), 2)))
