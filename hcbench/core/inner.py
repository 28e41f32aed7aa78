"""Tools for the functions that only kernels call."""

from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable

from hcbench.core.jit import F, kernel

_BARE = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inner(function: F) -> F:
    """Compile into the calling kernel, without a Python entry point or reference counts.

    Counting every array of a named tuple on each call would cost more than these functions' work.
    Such a function cannot allocate or return an array.
    """
    return cast(F, register_jitable(**_BARE)(function))


def inlined(function: F) -> F:
    """As ``inner``, and never a call, which would copy every field of a named tuple."""
    return cast(F, register_jitable(**_BARE, forceinline=True)(function))


@kernel(reassociate=True)
def free_sum(total: float, term: float) -> float:
    """An addition that may be reordered: the loop around it vectorises, yet keeps its brackets."""
    return total + term


def _prefetch(builder: Any, address: Any) -> None:
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
    prefetch = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
    builder.call(prefetch, [builder.bitcast(address, cgutils.voidptr_t), *map(cgutils.int32_t, (0, 3, 1))])


@intrinsic
def _fetch_cell(_: Any, cells: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array = context.make_array(cells)(context, builder, arguments[0])
        _prefetch(builder, builder.gep(array.data, [arguments[1]]))

    return types.void(cells, index), emit


@intrinsic
def _touch_cell(_: Any, cells: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array = context.make_array(cells)(context, builder, arguments[0])
        address = builder.bitcast(builder.gep(array.data, [arguments[1]]), cgutils.voidptr_t)
        builder.load_atomic(address, "monotonic", 1)  # the compiler would drop a plain read

    return types.void(cells, index), emit


@intrinsic
def _fetch(_: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array = context.make_array(row)(context, builder, arguments[0])
        first = builder.bitcast(array.data, cgutils.voidptr_t)
        last = builder.sub(
            builder.mul(array.nitems, cgutils.intp_t(row.dtype.bitwidth // 8)), cgutils.intp_t(1)
        )
        for offset in (cgutils.intp_t(0), builder.lshr(last, cgutils.intp_t(1)), last):
            _prefetch(builder, builder.gep(first, [offset]))

    return types.void(row), emit


@intrinsic
def _trailing_zeros(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return word(word), emit


#: The place of an integer's lowest set bit.
trailing_zeros: Any = _trailing_zeros
#: Start loading a row's ends and middle into the cache, so that the waits for several rows overlap.
fetch: Any = _fetch
#: The same for one cell of a flat array. An index outside the array is harmless.
fetch_cell: Any = _fetch_cell
#: Read a cell, which must exist, for the cache's sake. A busy processor may ignore a fetch, but not this.
touch_cell: Any = _touch_cell
