"""The innermost loops, written with vectors of a fixed length.

The compiler would vectorise and unroll each of them again for every caller, which took most of the
time of the first call. LLVM splits a vector to suit the processor. No value may be NaN.
"""

from collections.abc import Iterator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), _LANES)
_FLAGS = ("nnan", "nsz")


def _lesser(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", first, second, flags=_FLAGS), first, second)


def _passes(builder: Any, count: Any, *lines: Any) -> Iterator[list[Any]]:
    """Inside a loop over whole vectors and then one over the rest, pointers to each line's next items."""
    whole = builder.and_(count, count.type(-_LANES))
    for kind, start, stop, step in (
        (_VECTOR, count.type(0), whole, _LANES),
        (ir.DoubleType(), whole, count, 1),
    ):
        with cgutils.for_range_slice(builder, start, stop, count.type(step)) as (index, _):
            yield [builder.bitcast(builder.gep(line, [index]), kind.as_pointer()) for line in lines]


def _shifting(keep_lesser: bool) -> Any:
    def shift(_: Any, target: Any, source: Any, amount: Any, count: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
            target, source, amount, count = arguments
            first = builder.insert_element(_VECTOR(ir.Undefined), amount, cgutils.int32_t(0))
            amounts = builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, _LANES)(None))
            for (into, place), term in zip(
                _passes(builder, count, target, source), (amounts, amount), strict=True
            ):
                value = builder.fadd(builder.load(place, align=8), term)
                if keep_lesser:
                    value = _lesser(builder, builder.load(into, align=8), value)
                builder.store(value, into, align=8)

        return types.void(target, source, types.float64, types.intp), emit

    return intrinsic(shift)


def _reducing(operation: str) -> Any:
    def least(_: Any, first: Any, second: Any, count: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            infinite = _VECTOR([float("inf")] * _LANES), ir.DoubleType()(float("inf"))
            minima = [cgutils.alloca_once_value(builder, value) for value in infinite]
            for places, minimum in zip(_passes(builder, arguments[2], *arguments[:2]), minima, strict=True):
                value = getattr(builder, operation)(*(builder.load(place, align=8) for place in places))
                builder.store(_lesser(builder, builder.load(minimum), value), minimum)
            lanes, rest = map(builder.load, minima)
            kind = ir.FunctionType(ir.DoubleType(), [_VECTOR])
            reduce = cgutils.get_or_insert_function(
                builder.module, kind, f"llvm.vector.reduce.fmin.v{_LANES}f64"
            )
            return _lesser(builder, builder.call(reduce, [lanes], fastmath=_FLAGS), rest)

        return types.float64(first, second, types.intp), emit

    return intrinsic(least)


#: ``shift(target, source, amount, count)`` sets ``target = source + amount``.
shift: Any = _shifting(keep_lesser=False)
#: The same, only where that lowers ``target``.
lower: Any = _shifting(keep_lesser=True)
#: ``least_sum(first, second, count)`` is the minimum of ``first + second``.
least_sum: Any = _reducing("fadd")
least_difference: Any = _reducing("fsub")
