"""The decorator for functions that only kernels call."""

from typing import cast

from numba.extending import register_jitable

from hcbench.core.jit import F


def inner(function: F) -> F:
    """Compile into the calling kernel, without a Python entry point or reference counts.

    Counting every array of a named tuple on each call would cost more than these functions' work.
    Such a function cannot allocate or return an array.
    """
    return cast(F, register_jitable(_nrt=False, error_model="numpy")(function))
