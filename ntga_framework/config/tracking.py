"""The `tracking` config group, and the store that it names."""

import dataclasses
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar
from urllib.parse import urlsplit

from ntga_framework.core.parameters import convert
from ntga_framework.system.errors import ConfigError, unknown
from ntga_framework.system.passwords import VARIABLE, redact

DEFAULT_STORE = Path("outputs/mlflow.db")
SQLITE = "sqlite:///"
_SERVERS = ("http", "https")
_DATABASES = ("postgresql", "mysql", "mssql")
_LONGEST_NAME = 256


@dataclass(frozen=True)
class TrackingSettings:
    enabled: bool = True
    uri: str | None = dataclasses.field(default=None, repr=False)
    experiment: str = "ntga"
    names_experiment: ClassVar[bool] = True

    def __post_init__(self) -> None:
        convert("tracking.enabled", self.enabled, bool)
        if not isinstance(self.uri, str | None):
            raise ConfigError("tracking.uri must be one URI, such as http://localhost:5000.")
        name = convert("tracking.experiment", self.experiment, str)
        if not name.strip() or len(name) > _LONGEST_NAME or not name.isprintable():
            raise ConfigError(
                f"tracking.experiment must be 1 to {_LONGEST_NAME} printable characters, not {name!r}."
            )
        object.__setattr__(self, "experiment", name)
        if self.enabled:
            locate(self.uri)

    @classmethod
    def of(cls, value: object) -> "TrackingSettings":
        """From the config group's keys, an experiment's name, True for the defaults, or None for off."""
        if isinstance(value, cls):
            return value
        if value is None or isinstance(value, bool) or value == "none":
            return _AnyExperiment(enabled=value is True)
        if isinstance(value, str):
            return _AnyExperiment(uri=value) if "://" in value else cls(experiment=value)
        if not isinstance(value, Mapping):
            raise ConfigError(
                "tracking must be True, an experiment's name, or a mapping of uri and experiment."
            )
        keys = [field.name for field in dataclasses.fields(cls)]
        for key in value.keys() - keys:
            raise unknown("key", f"tracking.{key}", (f"tracking.{known}" for known in keys))
        return (cls if "experiment" in value else _AnyExperiment)(**value)


class _AnyExperiment(TrackingSettings):
    """Settings whose default experiment gives way to the one that is active in the caller's MLflow."""

    names_experiment = False


def from_overrides(arguments: Iterable[str]) -> tuple[dict[str, str], list[str]]:
    """Splits a command's arguments into its `tracking.uri` and `tracking.experiment`, and the rest."""
    given, rest = {}, []
    for argument in arguments:
        key, equals, value = argument.partition("=")
        if not (equals and key.startswith("tracking.")):
            rest.append(argument)
        elif key in ("tracking.uri", "tracking.experiment"):
            quoted = len(value) > 1 and value[0] == value[-1] and value[0] in "'\""
            given[key.removeprefix("tracking.")] = value[1:-1] if quoted else value
        else:
            raise unknown("key", key, ("tracking.uri", "tracking.experiment"))
    return given, rest


def locate(uri: str | None) -> str:
    """The checked URI of the store: `uri`, MLFLOW_TRACKING_URI or the default. A path is made absolute."""
    place = "tracking.uri" if uri else VARIABLE
    uri = (uri or os.environ.get(VARIABLE, "")).strip()
    if not uri:
        return f"{SQLITE}{DEFAULT_STORE.absolute()}"
    if file := sqlite_file(uri):
        if "?" in uri or file.name in ("", ":memory:") or os.path.isdir(file):  # noqa: PTH112 (never raises)
            raise ConfigError(f"{place} must name a file, as in {SQLITE}runs/mlflow.db, not {redact(uri)}.")
        return f"{SQLITE}{os.path.abspath(file.expanduser())}"  # noqa: PTH100 (drops .. and keeps links)
    scheme = uri.partition("://")[0].partition("+")[0]
    if scheme == "databricks":
        return uri
    if "://" not in uri or scheme not in (*_SERVERS, *_DATABASES):
        shown = redact(uri if "://" in uri else uri.rpartition("@")[2])
        raise ConfigError(
            f"{place} is '{shown}', which is no MLflow store. Name a server (http://HOST:5000), "
            f"a file ({SQLITE}PATH.db) or a database (postgresql://HOST/NAME)."
        )
    try:
        parts = urlsplit(uri)
        sound = parts.port != 0 and (parts.hostname or scheme in _DATABASES)
        sound = sound and "@" not in parts.path + parts.query + parts.fragment
    except ValueError:
        sound = False
    if not sound:
        raise ConfigError(
            f"{place} is '{redact(uri)}', which has no valid host and port. "
            "In a password, write / as %2F, # as %23, ? as %3F and [ as %5B."
        )
    return uri.rstrip("/")


def existing_store(uri: str | None) -> str:
    """Locates a store that is to be read, and so must not be created."""
    store = locate(uri)
    if (file := sqlite_file(store)) and not file.is_file():
        raise ConfigError(
            f"There is no MLflow store at {display(store)}. "
            "Go to the folder where the runs were made, or name the store with tracking.uri=URI."
        )
    return store


def sqlite_file(uri: str) -> Path | None:
    """The file of an embedded store."""
    return Path(uri.removeprefix(SQLITE)) if uri.startswith(SQLITE) else None


def is_server(uri: str) -> bool:
    return uri.startswith((*_SERVERS, "databricks"))


def display(uri: str) -> str:
    """The store's name in a message."""
    file = sqlite_file(uri)
    if file is None:
        return redact(uri)
    return str(file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file)
