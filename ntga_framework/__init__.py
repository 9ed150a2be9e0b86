"""Multi-objective optimisation of tours and other permutations."""

from ntga_framework.locations import ROOT

__version__ = "0.1.0"

# In a checkout `plugins` lies beside the package. It is `ntga_framework.plugins` there as well.
if str(ROOT) not in __path__:
    __path__.append(str(ROOT))
