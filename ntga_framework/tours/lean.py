"""Kernels that allocate nothing."""

from numba.core.dispatcher import Dispatcher

from ntga_framework.core.jit import F, kernel


def lean(function: F) -> F:
    """A `kernel` without reference counts, which would cost more than a helper that takes many arrays.

    It can neither create an array nor return one: the caller hands it room to work in.
    """
    compiled = kernel(function)
    if isinstance(compiled, Dispatcher):
        compiled.targetoptions["_nrt"] = False
    return compiled
