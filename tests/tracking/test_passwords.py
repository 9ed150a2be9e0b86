import base64
import os
from pathlib import Path

import pytest

from ntga_framework.config.tracking import TrackingSettings
from ntga_framework.system.errors import ConfigError
from ntga_framework.system.passwords import hide_password, redact, reveal
from ntga_framework.tracking.connection import failure

SECRET = "hunter2secret"


def leaks():
    return [file for file in Path().rglob("*") if file.is_file() and SECRET.encode() in file.read_bytes()]


@pytest.mark.parametrize("password", ["pw", "p@w", "p:w", "p/w", "p w", "p%40w", "p#w?", "p'w", "p,w", "123"])
@pytest.mark.parametrize(
    "form", ["https://ann:{}@host:5000/a", "mysql+pymysql://ann@lab:{}@host/db", "http://:{}@h"]
)
@pytest.mark.parametrize("quote", ["", '"'])
def test_a_password_moves_to_the_environment(password, form, quote):
    uri, masked = form.format(password), form.format("***")
    assert hide_password(["-m", f"tracking.uri={quote}{uri}{quote}"]) == [
        "-m",
        f"tracking.uri={quote}{masked}{quote}",
    ]
    assert reveal(masked) == uri


@pytest.mark.parametrize(
    "text", ["http://host:5000", "sqlite:////a:b@c.db", "postgresql://ann@host/db", "ann@lab: 5", "C:/a:b@c"]
)
def test_other_text_is_left_alone(text):
    assert hide_password([text]) == [text]
    assert "MLFLOW_TRACKING_URI" not in os.environ


def test_a_password_in_the_query():
    assert redact(f"postgresql://h/db?password={SECRET}&a=b") == "postgresql://h/db?password=***&a=b"


def test_a_password_goes_to_no_other_store(monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"https://ann:{SECRET}@one")
    assert reveal("https://ann:***@other") == "https://other"
    assert reveal("postgresql://ann:***@other/db") == "postgresql://ann@other/db"


def test_errors_hold_no_password():
    uri = f"postgresql://ann:{SECRET}%21@host/db"
    assert SECRET not in str(failure(ValueError(f"bad option '{SECRET}!' in {uri}"), uri))
    assert SECRET not in repr(TrackingSettings(uri=uri))
    for wrong in (f"htp://ann:{SECRET}@host", f"http://ann:{SECRET}/x@host", f"ann:{SECRET}@host:5000"):
        with pytest.raises(ConfigError) as refusal:
            TrackingSettings(uri=wrong)
        assert SECRET not in str(refusal.value)


@pytest.mark.parametrize("source", ["argument", "environment", "file"])
def test_the_server_gets_the_password_and_nothing_else_does(run, ntga, store, cable, monkeypatch, source):
    uri, name = f"http://ann:{SECRET}@{cable.address}", f"secret-{source}"
    given = {"argument": [f"tracking.uri={uri}"], "environment": [], "file": ["tracking=lab"]}[source]
    if source == "environment":
        monkeypatch.setenv("MLFLOW_TRACKING_URI", uri)
    if source == "file":
        Path("conf/tracking").mkdir(parents=True)
        Path("conf/tracking/lab.yaml").write_text(f"enabled: true\nuri: {uri}\nexperiment: ntga\n")
    printed = run(*given, f"tracking.experiment={name}")
    assert "Warning" not in printed
    assert base64.b64encode(f"ann:{SECRET}".encode()) in cable.heard
    assert SECRET.encode() not in cable.heard
    cable.state = "cut"
    printed += run(*given, "seed=1", f"tracking.experiment={name}") + ntga("sync", "run", status=1)
    cable.state = "up"
    printed += ntga("sync", "run")
    assert len(store(f"http://{cable.address}").runs(name)) == 2
    assert SECRET not in printed
    assert leaks() == ([Path("conf/tracking/lab.yaml")] if source == "file" else [])


@pytest.mark.parametrize("command", [[], ["-m"], ["sync"], ["ui"], ["tune"]])
def test_a_mistyped_key_does_not_echo_the_password(ntga, command):
    assert SECRET not in ntga(*command, f"tracking.url=http://ann:{SECRET}@127.0.0.1", status=2)
