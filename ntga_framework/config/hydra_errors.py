"""Turns what Hydra and OmegaConf raise into short messages."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import yaml
from hydra.errors import HydraException, MissingConfigException
from omegaconf.errors import OmegaConfBaseException

from ntga_framework.config.keys import HYDRA_KEYS
from ntga_framework.system.errors import ConfigError, unknown


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except ConfigError:
        raise
    except MissingConfigException as error:
        group, _, name = (error.missing_cfg_file or "").rpartition("/")
        if error.options:
            raise unknown(group, name, error.options) from error
        raise ConfigError(str(error).split("\n\n")[0].strip()) from error
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        if missing := re.match(r"Could not override '(hydra\S*)'", str(error)):
            raise _unknown_hydra_key(missing[1]) from error
        if missing := re.match(r"Could not override '(\w+)'. No match", str(error)):
            raise ConfigError(f"The preset is not whole: its defaults list has no {missing[1]}.") from error
        texts = (str(part or "").split("\n    full_key")[0].strip() for part in (error, error.__cause__))
        raise ConfigError(f"The config cannot be composed. {' '.join(texts).strip()}") from error


def _unknown_hydra_key(key: str) -> ConfigError:
    if key.startswith("hydra.launcher."):
        return ConfigError(
            f"The launcher has no key '{key}'. Choose one that has, as in hydra/launcher=joblib; "
            "--cfg hydra shows its keys."
        )
    return unknown("key", key, HYDRA_KEYS)
