from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ntga_framework.core.arrays import Indices
from ntga_framework.core.interfaces import Survival
from ntga_framework.core.population import Population
from ntga_framework.core.registry import register
from ntga_framework.core.search import Search


@register("survival", "generational")
@dataclass(frozen=True)
class Generational(Survival):
    """The children replace their parents."""

    elitist: ClassVar[bool] = False

    def survivors(self, parents: Population, children: Population, size: int, search: Search) -> Indices:
        everyone = len(parents) + len(children)
        return np.arange(max(everyone - size, 0), everyone)
