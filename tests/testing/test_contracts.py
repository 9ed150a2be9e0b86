import random
from dataclasses import dataclass

import numpy as np
import pytest
import yaml
from obvious import PRESETS

from ntga_framework import LocalSearch, Mutation, Selection, component
from ntga_framework.config.presets import load_algorithm, options
from ntga_framework.core import registry
from ntga_framework.core.algorithm import PARTS
from ntga_framework.testing import check_component

BUILT_IN = [
    (kind, name)
    for kind in PARTS
    for name, cls in registry.components(kind).items()
    if cls.__module__.startswith("ntga_framework.")
]


@pytest.mark.parametrize(("kind", "name"), BUILT_IN)
def test_every_built_in_keeps_the_contract(kind, name):
    homes = [algo for algo in PRESETS if registry.name_of(load_algorithm(algo).topology) == name]
    check_component(component(kind, name), homes[0] if kind == "topology" and homes else "sntga")


def test_instances_keep_the_contract():
    check_component(component("instance", "euclid", cities=9))


@pytest.mark.parametrize(("kind", "name"), BUILT_IN)
def test_a_groups_file_repeats_its_components_defaults(kind, name):
    written = yaml.safe_load(options(kind)[name].read_text())
    assert written == {"type": name, **registry.defaults(registry.components(kind)[name])}


class Repeats(Mutation):
    def mutate(self, genomes, rows, search):
        genomes[rows, 0] = genomes[rows, 1]


class Trespasses(Mutation):
    def mutate(self, genomes, rows, search):
        genomes[:] = genomes[:, ::-1]


class Idles(Mutation):
    def mutate(self, genomes, rows, search):
        pass


class Worsens(LocalSearch):
    def improve(self, genomes, rows, weights, search):
        genomes[rows] = search.rng.permutations(len(rows), genomes.shape[1])


class Unseeded(Selection):
    def select(self, population, count, search):
        return np.array(random.choices(range(len(population)), k=count))


@dataclass(frozen=True)
class Hoards(Selection):
    def select(self, population, count, search):
        calls = search.derived("calls", list)
        calls.append(0)
        return (np.arange(count) * len(calls)) % len(population)


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        (Repeats, "not a permutation"),
        (Trespasses, "not given"),
        (Idles, "changed none"),
        (Worsens, "raised a weighted sum"),
        (Unseeded, "One seed gave two runs"),
        (Hoards, "resumed run"),
    ],
)
def test_the_checks_catch_a_broken_component(broken, message):
    with pytest.raises(AssertionError, match=f"'{broken.__name__}'.*{message}"):
        check_component(broken())
