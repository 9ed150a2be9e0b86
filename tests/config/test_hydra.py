"""What Hydra's documentation promises holds for `ntga`."""

import json
import logging
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import hydra
import pytest
import yaml
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra

from ntga_framework import solve
from ntga_framework.config.presets import load_algorithm
from ntga_framework.storage.run_folder import read_config

GENTLE = "# @package _global_\ndefaults: [cntga]\npopulation: 14\n"
CALLBACK = """
import json
from hydra.experimental.callback import Callback

class Diary(Callback):
    def __getattribute__(self, event):
        def note(config, job_return=None, **_):
            births = job_return and job_return.return_value.births
            with open("diary", "a") as file:
                print(json.dumps([event, config.seed, config.note, births]), file=file)
        return note if event.startswith("on_") else super().__getattribute__(event)
"""


@pytest.fixture(autouse=True)
def own_logging_and_path(monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    monkeypatch.setattr(sys, "path", list(sys.path))
    level = logging.root.level
    yield
    logging.root.setLevel(level)
    sys.modules.pop("diary_callback", None)


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)


def load(path):
    return yaml.safe_load(Path(path).read_text())


@pytest.fixture
def shown(ntga):
    def show(*arguments):
        ended = ntga(*arguments)
        assert ended.status == 0, ended.err
        return yaml.safe_load(ended.out)

    return show


@pytest.mark.parametrize(
    ("flags", "texts"),
    [
        ("--info", ["Installed Hydra Plugins", "Config search path", "Defaults Tree", "rate: 0.25"]),
        ("--info defaults", ["algo/cntga", "crossover/pmx"]),
        ("--hydra-help", ["--config-dir", "hydra/launcher: ", "slurm"]),
        ("-sc install=bash", ["hydra_bash_completion"]),
    ],
)
def test_hydra_describes_itself(ntga, flags, texts):
    lines = [] if "-sc" in flags else ["algo=cntga", "crossover=pmx", "crossover.rate=0.25"]
    ended = ntga(*lines, *flags.split())
    assert ended.status == 0 and all(text in ended.out for text in texts)
    assert not list(Path().iterdir())


def test_cfg_shows_the_job_hydra_both_or_a_package(shown):
    whole = shown("algo=cntga", "--cfg", "all", "--resolve")
    assert (whole["algo"], whole.pop("hydra")["job"]["name"]) == ("cntga", "ntga")
    assert whole == shown("algo=cntga", "--cfg", "job")
    assert list(shown("--cfg", "hydra")) == ["hydra"]
    assert shown("algo=cntga", "crossover=pmx", "-c", "job", "-p", "crossover") == {
        "type": "pmx",
        "rate": 0.7,
    }


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("algo=sn", ["algo=sntga"]),
        ("mutation=even", ["mutation=eventful"]),
        ("mutation=eventful mutation.e", ["mutation.event="]),
        ("algo=nothing crossover.", []),
    ],
)
def test_the_shell_completes_options_and_keys(ntga, eventful, monkeypatch, typed, offered):
    monkeypatch.setenv("COMP_LINE", f"ntga {typed}")
    ended = ntga("-sc", "query=bash")
    assert (ended.out.split(), ended.err) == (offered, "")


@pytest.mark.parametrize("where", [["--config-dir", "more"], ["hydra.searchpath=[file://more]"]])
def test_another_folder_adds_options_beside_the_working_folders(shown, where):
    write("more/algo/gentle.yaml", GENTLE)
    write("conf/crossover/rare.yaml", "type: erx\n")
    found = shown(*where, "algo=gentle", "crossover=rare", "--cfg", "job")
    assert (found["algo"], found["population"], found["crossover"]["type"]) == ("gentle", 14, "erx")


def test_another_primary_config_has_its_own_search_path_and_groups(shown):
    write("more/algo/gentle.yaml", GENTLE)
    write("conf/size/large.yaml", "cities: 77\n")
    write(
        "conf/study.yaml",
        "defaults: [config, size: large, override algo: gentle, override instance: euclid, _self_]\n"
        "hydra: {searchpath: ['file://more']}\ninstance: {cities: '${size.cities}'}\n",
    )
    found = shown("--config-name", "study", "--cfg", "job")
    assert (found["population"], found["instance"]["cities"]) == (14, 77)


def test_an_added_key_is_a_variable_and_a_near_miss_is_a_slip(ntga, shown):
    found = shown("+n=30", "population=${n}", "instance.name=${hydra:runtime.cwd}/x", "--cfg", "job")
    assert (found["n"], found["population"], found["instance"]["name"]) == (30, 30, f"{Path.cwd()}/x")
    assert "Did you mean 'population'" in ntga("+populaton=30").err


def test_a_run_keeps_hydras_files_and_they_repeat_it(ntga, small, outcome):
    assert ntga(*small, "hydra.run.dir=${hydra:runtime.cwd}/a").status == 0
    assert load("a/.hydra/overrides.yaml") == list(small)
    assert read_config("a").items() <= load("a/.hydra/config.yaml").items()
    assert load("a/.hydra/hydra.yaml")["hydra"]["runtime"]["output_dir"] == str(Path("a").absolute())
    assert ntga("--config-path", "a/.hydra", "hydra.run.dir=b", "hydra.output_subdir=null").status == 0
    assert outcome("a") == outcome("b") and not Path("b/.hydra").exists()


def test_a_sweeps_folders_are_named_job_by_job(ntga, small):
    excluded = [line.partition("=")[0] for line in (*small, "seed")]
    sweep = [
        *("-m", *small, "algo=sntga,nsga2", "seed=3", "crossover.rate=0.5", "hydra.output_subdir=cfg"),
        *("hydra.sweep.dir=o/${algo}", "hydra.sweep.subdir=${hydra.job.override_dirname}/${seed}"),
        f"hydra.job.config.override_dirname.exclude_keys=[{','.join(excluded)}]",
    ]
    assert "ntga report o " in ntga(*sweep).out
    for algo in ("sntga", "nsga2"):
        run = Path(f"o/{algo}/algo={algo},crossover.rate=0.5/3")
        assert read_config(run)["algo"] == load(run / "cfg/config.yaml")["algo"] == algo
        assert load(run / "cfg/hydra.yaml")["hydra"]["runtime"]["choices"]["algo"] == algo
    assert "2 skipped" in ntga(*sweep).out


def test_the_jobs_of_a_sweep_share_one_time(ntga, small):
    ntga("-m", *small, "seed=0,1", "hydra.sweep.dir=o/${now:%S%f}")
    [folder] = Path("o").iterdir()
    assert len(list(folder.glob("*/result.json"))) == 2


@pytest.mark.parametrize(
    ("more", "events"),
    [
        (
            ["seed=4"],
            [("run_start", 4, None), ("job_start", 4, None), ("job_end", 4, 2000), ("run_end", 4, 2000)],
        ),
        (
            ["-m", "seed=4,5"],
            [
                ("multirun_start", 4, None),
                *(("job_start", 4, None), ("job_end", 4, 2000), ("job_start", 5, None), ("job_end", 5, 2000)),
                ("multirun_end", 4, None),
            ],
        ),
    ],
)
def test_callbacks_hear_of_every_event(ntga, small, more, events):
    write("diary_callback.py", CALLBACK)
    ended = ntga(*small, *more, "+note=hello", "+hydra.callbacks.diary._target_=diary_callback.Diary")
    assert ended.status == 0, ended.err
    heard = list(map(json.loads, Path("diary").read_text().splitlines()))
    assert heard == [[f"on_{event}", seed, "hello", births] for event, seed, births in events]


def test_solve_leaves_a_callers_hydra_alone_in_any_thread(monkeypatch):
    store = ConfigStore.instance()
    monkeypatch.setattr(store, "repo", dict(store.repo))
    store.store("config", {"lr": 0.1})
    store.store("sntga", {"population": 3}, group="algo")
    sizes = [10, 12, 14, 16]
    with hydra.initialize(version_base="1.2"):
        theirs, stored = GlobalHydra.instance().hydra, repr(store.repo)
        with ThreadPoolExecutor(4) as threads:
            results = threads.map(
                lambda size: solve("euclidAB100", "sntga", births=1, population=size), sizes
            )
            assert [result.births for result in results] == sizes
        assert load_algorithm("sntga").population == 500
        assert (GlobalHydra.instance().hydra, repr(store.repo)) == (theirs, stored)
        assert hydra.version.getbase().minor == 2 and hydra.compose("config") == {"lr": 0.1}
