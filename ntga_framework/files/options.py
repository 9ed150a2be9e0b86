"""What a user can say about files that leave something open."""

import codecs
import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from ntga_framework.system.errors import ConfigError, unknown

Axes = Literal["plane", "lon_lat", "lat_lon", "tsplib"]
Clock = Literal["h:mm", "m:ss"]
Decimal = Literal["point", "comma"]
Jobs = Literal["rows", "columns"]
Column = str | int
"""A heading, or a column's number from 1."""

_CHOICES = {"axes": Axes, "clock": Clock, "decimal": Decimal, "jobs": Jobs}


@dataclass
class Options:
    """The keys of `read_costs` and `read_processing_times`, which describe them."""

    encoding: str | None = None
    decimal: Decimal | None = None
    numbered: bool | None = None
    mirror: bool | None = None
    closed: str | float | None = None
    axes: Axes | None = None
    clock: Clock | None = None
    totals: bool | None = None
    jobs: Jobs | None = None
    from_to: Sequence[Column] | None = None
    costs: Sequence[Column] | None = None
    machines: Sequence[Column] | None = None
    names: Column | None = None
    found: set[tuple[str, Column]] = field(default_factory=set, init=False)
    """The keys with those of their columns that some file has had."""

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *get_args(choices)):
                raise unknown(f"value of instance.{name}:", getattr(self, name), get_args(choices))
        for name in ("from_to", "costs", "machines"):
            if isinstance(getattr(self, name), str | int):
                setattr(self, name, [getattr(self, name)])
        if self.from_to is not None and len(set(self.from_to)) != 2:
            raise ConfigError("instance.from_to must name two columns, as in 'instance.from_to=[start,end]'.")
        if self.closed not in (None, "blank", "missing", "none"):
            self.closed = _number(self.closed)
        if self.encoding is not None:
            try:
                b"text".decode(codecs.lookup(self.encoding).name, "replace")
            except (LookupError, ValueError) as error:
                raise ConfigError(
                    f"instance.encoding '{self.encoding}' is not a text encoding, such as cp1250."
                ) from error

    @property
    def closes_blanks(self) -> bool:
        return self.closed in ("blank", "missing")

    def require_found(self) -> None:
        """Refuses a column that no file has, so that a misspelt one is not passed over."""
        names = [] if self.names in (None, "none") else [self.names]
        for key, columns in (("from_to", self.from_to), ("costs", self.costs), ("names", names)):
            for column in columns or ():
                if (key, column) not in self.found:
                    raise ConfigError(
                        f"instance.{key} names '{column}', but no file has such a column for it. "
                        "Without this key, 'ntga inspect' shows what the files hold."
                    )


def _number(closed: str | float | None) -> float:
    with contextlib.suppress(ValueError, OverflowError):
        if not isinstance(closed, bool) and float(str(closed)) == float(str(closed)):
            return float(str(closed))
    raise ConfigError(f"instance.closed must be blank, missing, none or a number, not '{closed}'.")
