from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ntga_framework import Population, Search, Survival, register
from ntga_framework.toolkit import Indices


@register("survival", "generational")
@dataclass(frozen=True)
class Generational(Survival):
    """The children replace their parents."""

    elitist: ClassVar[bool] = False

    def survivors(self, parents: Population, children: Population, size: int, search: Search) -> Indices:
        everyone = len(parents) + len(children)
        return np.arange(max(everyone - size, 0), everyone)
