"""What a user can say about files that leave something open."""

import codecs
from dataclasses import dataclass
from typing import Literal

from ntga_framework.system.errors import ConfigError, unknown

Decimal = Literal["point", "comma"]


@dataclass(frozen=True)
class Options:
    """Each option settles one doubt, and is not consulted for a file that raises none."""

    encoding: str | None = None
    """The code page of text that is not Unicode."""
    decimal: Decimal | None = None
    """The decimal mark of a table whose numbers all look like 1.234 or 1,234."""
    numbered: bool | None = None
    """Whether numbers along the top and left of a table are names."""
    mirror: bool | None = None
    """Whether a cost given in one direction holds for the way back too."""

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise unknown("value of instance.decimal:", self.decimal, ("point", "comma"))
        if self.encoding is not None:
            try:
                b"text".decode(codecs.lookup(self.encoding).name, "replace")
            except (LookupError, ValueError) as error:
                raise ConfigError(
                    f"instance.encoding '{self.encoding}' is not a text encoding, such as cp1250."
                ) from error
