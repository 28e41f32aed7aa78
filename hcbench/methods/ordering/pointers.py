"""Bare pointers for kernels.

Indexing one is a single instruction: no negative indices, strides or reference counts. That makes
the kernels of this package compile several times sooner. Nothing checks a bound.
"""

from typing import Any, TypeAlias

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
)

Pointer: TypeAlias = Any


class _Bare(types.Type):
    """The address of a list of pointers, which have the names of a named tuple's arrays."""

    def __init__(self, arrays: Any) -> None:
        self.fields = {
            name: types.CPointer(array.dtype) for name, array in zip(arrays.fields, arrays, strict=True)
        }
        super().__init__(f"Bare{arrays.instance_class.__name__}")


register_model(_Bare)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Bare

    def generic_resolve(self, owner: _Bare, name: str) -> Any:  # type: ignore[override]
        return owner.fields.get(name)


@lower_getattr_generic(_Bare)
def _field(context: Any, builder: Any, owner: _Bare, address: Any, name: str) -> Any:
    pointers = builder.bitcast(address, context.get_value_type(owner.fields[name]).as_pointer())
    return builder.load(cgutils.gep_inbounds(builder, pointers, list(owner.fields).index(name)))


@intrinsic
def _bare(_: Any, arrays: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointers = cgutils.alloca_once(builder, cgutils.voidptr_t, len(arrays))
        for index, array in enumerate(arrays):
            position = context.data_model_manager[array].get_field_position("data")
            data = builder.bitcast(builder.extract_value(arguments[0], [index, position]), cgutils.voidptr_t)
            builder.store(data, cgutils.gep_inbounds(builder, pointers, index))
        return builder.bitcast(pointers, cgutils.voidptr_t)

    return _Bare(arrays)(arrays), emit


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


#: Pointers to a named tuple's contiguous arrays, under the same names. It is passed on as one word.
bare: Any = _bare
#: A pointer that many items into a contiguous array, or beyond another pointer.
at: Any = _at
#: Keeps the compiler from copying the calling function into its callers, and from unrolling its loops.
as_written: Any = _as_written
