"""Checks a configured value against the type that its parameter declares."""

import math
import numbers
import os
import types
import typing
from typing import Any, Literal

from ntga_framework.system.errors import ConfigError, unknown

_WANTED = {bool: "true or false", int: "a whole number", float: "a finite number", str: "text"}


def convert(key: str, value: Any, hint: Any) -> Any:
    """`value` as the type `hint`, where no meaning is lost: 1e6 is a whole number, 1.5 and true are not."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        if value is None and type(None) in arguments:
            return None
        options = [option for option in arguments if option is not type(None)]
        return convert(key, value, options[0]) if len(options) == 1 else value
    if origin is Literal:
        if value not in arguments:
            raise unknown(f"value of {key}:", value, map(str, arguments))
        return value
    if origin in (tuple, list):
        if not isinstance(value, tuple | list):
            raise ConfigError(f"{key} must be a list, as in '{key}=[a,b]', not {value!r}.")
        hints = arguments if origin is tuple and ... not in arguments else arguments[:1] * len(value)
        if len(hints) != len(value):
            raise ConfigError(f"{key} must be a list of {len(hints)} values, not {len(value)}.")
        return origin(convert(key, item, item_hint) for item, item_hint in zip(value, hints, strict=True))
    if hint not in _WANTED:
        return value
    number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    finite = number and (isinstance(value, numbers.Integral) or math.isfinite(value))
    if (hint is int and finite and value == int(value)) or (hint is float and finite):
        return hint(value)
    if hint is bool and isinstance(value, bool):
        return value
    if hint is str and (number or isinstance(value, str | os.PathLike)):
        return str(value)
    raise ConfigError(f"{key} must be {_WANTED[hint]}, not {value!r}.")
