"""A job that release 0.1.0 finished keeps its key, or a sweep would run it again."""

import pytest

from ntga_framework import load_instance
from ntga_framework.config import overrides
from ntga_framework.config.compose import Composer
from ntga_framework.storage.job import Job

KEYS = {
    "algo=bntga": "bcc2c09e",
    "algo=cntga": "697ba00c",
    "algo=hybrid": "e440a6c2",
    "algo=moea_nsm": "661f6e19",
    "algo=nsga2": "476e2bf7",
    "algo=ntga": "63e8ec24",
    "algo=ntga2": "b075646d",
    "algo=ntga_published": "6a76194d",
    "algo=sntga": "db8d1198",
    "algo=cntga crossover=erx budget.seconds=2": "96264d55",
    "topology=islands selection=gap start=greedy local_search=two_opt survival=spea2 "
    "mutation=swap": "b671740e",
}


@pytest.mark.parametrize("command", KEYS)
def test_the_key_is_the_same(command):
    composer, problem = Composer(), load_instance("euclidAB100")
    config = composer.compose(overrides.single(composer.read(command.split()))).checked(problem)
    assert Job.of(config, problem, problem.digest()).key[:8] == KEYS[command]
