"""Bare pointers for kernels.

Indexing one is a single instruction: no negative indices, strides or reference counts. That makes
the kernels of this package compile several times sooner. Nothing checks a bound.
"""

from typing import Any, TypeAlias, cast

from numba import types
from numba.extending import intrinsic, register_jitable

from hcbench.core.jit import F

Pointer: TypeAlias = Any


def inner(function: F) -> F:
    """Compile for calls from kernels only."""
    return cast(F, register_jitable(_nrt=False, error_model="numpy", no_cfunc_wrapper=True)(function))


@intrinsic
def _bare(_: Any, arrays: Any) -> Any:
    result = types.BaseTuple.from_types([types.CPointer(a.dtype) for a in arrays], arrays.instance_class)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        fields = [
            context.make_array(array)(context, builder, builder.extract_value(arguments[0], index)).data
            for index, array in enumerate(arrays)
        ]
        return context.make_tuple(builder, result, fields)

    return result(arrays), emit


@intrinsic
def _at(_: Any, start: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source = arguments[0]
        if isinstance(start, types.Array):
            source = context.make_array(start)(context, builder, source).data
        return builder.gep(source, [arguments[1]])

    return types.CPointer(start.dtype)(start, types.intp), emit


@intrinsic
def _as_written(_: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.attributes.add("noinline")
        builder.function.attributes.add("optsize")

    return types.void(), emit


#: A named tuple of contiguous arrays, as one of pointers.
bare: Any = _bare
#: A pointer that many items into a contiguous array, or beyond another pointer.
at: Any = _at
#: Keeps the compiler from copying the calling function into its callers, and from unrolling its loops.
as_written: Any = _as_written
