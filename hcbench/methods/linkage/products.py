"""Dot products of 16-bit integer rows, which BLAS does not offer, at twice the rate of float32.

numba cannot keep a block of sums in vector registers, so this one loop is written in LLVM's
portable vector instructions. Two 16-bit values travel as one int32, a "word".
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic

_FEATURES = cpu_target.target_context.codegen().magic_tuple()[2]
_LANES = 16 if "+avx512bw" in _FEATURES else 8
# Eight vectors of sums keep the multipliers busy. Twelve fill AVX2's registers, and spare it loads.
HEIGHT, WIDTH = 6 if "+avx2" in _FEATURES and _LANES == 8 else 4, 2 * _LANES

_INT32 = ir.IntType(32)
_WORDS = ir.VectorType(_INT32, _LANES)


def aligned(dtype: type, *shape: int) -> Any:
    """An array that starts on a cache line, so that no vector straddles two."""
    room: Any = np.empty(math.prod(shape) + 64, dtype)
    return room[-room.ctypes.data % 64 // room.itemsize :][: math.prod(shape)].reshape(shape)


def _pick(builder: Any, vector: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(_WORDS, list(lanes)))


def _pair_products(builder: Any, x: Any, y: Any) -> Any:
    """x.low * y.low + x.high * y.high in each word: a single instruction on x86."""
    halves, wide = (ir.VectorType(ir.IntType(bits), 2 * _LANES) for bits in (16, 32))
    product = builder.mul(*(builder.sext(builder.bitcast(side, halves), wide) for side in (x, y)))
    return builder.add(*(_pick(builder, product, range(half, 2 * _LANES, 2)) for half in (0, 1)))


def _emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    words, rows, panel, out = (
        context.make_array(signature.args[k])(context, builder, arguments[k]) for k in range(4)
    )
    n_words, out_width = builder.extract_value(words.shape, 1), builder.extract_value(out.shape, 1)
    start = arguments[4]

    def cell(array: Any, row: Any, width: Any, column: Any, kind: Any) -> Any:
        row, width, column = (cgutils.intp_t(x) if isinstance(x, int) else x for x in (row, width, column))
        pointer = builder.gep(array.data, [builder.add(builder.mul(row, width), column)])
        return builder.bitcast(pointer, kind.as_pointer())

    def row_start(r: int) -> Any:
        is_there = builder.icmp_signed("<", cgutils.intp_t(r), rows.nitems)
        place = builder.select(is_there, cgutils.intp_t(r), cgutils.intp_t(0))
        return cell(words, builder.load(builder.gep(rows.data, [place])), n_words, 0, _INT32)

    starts, sources = range(0, WIDTH, _LANES), [row_start(r) for r in range(HEIGHT)]
    sums = {(r, c): cgutils.alloca_once_value(builder, _WORDS(None)) for r in range(HEIGHT) for c in starts}
    first_word = builder.mul(builder.udiv(start, cgutils.intp_t(WIDTH)), n_words)
    with cgutils.for_range(builder, n_words) as loop:
        word = builder.add(first_word, loop.index)
        columns = {c: builder.load(cell(panel, word, WIDTH, c, _WORDS), align=4) for c in starts}
        for r in range(HEIGHT):
            value = builder.load(builder.gep(sources[r], [loop.index]))
            spread = _pick(builder, builder.insert_element(_WORDS(None), value, _INT32(0)), [0] * _LANES)
            for c in starts:
                term = _pair_products(builder, spread, columns[c])
                builder.store(builder.add(builder.load(sums[r, c]), term), sums[r, c])
    for (r, c), total in sums.items():
        column = builder.add(start, cgutils.intp_t(c))
        builder.store(builder.load(total), cell(out, r, out_width, column, _WORDS), align=4)


@intrinsic
def block_products(_: Any, words: Any, rows: Any, panels: Any, out: Any, start: Any) -> Any:
    """``out[r, c]`` = ``words[rows[r]]`` times column ``c``, for the ``WIDTH`` columns from ``start``.

    ``rows`` names from 1 to ``HEIGHT`` rows. The other arrays are C-ordered int32: ``out`` has ``HEIGHT``
    rows, and the columns are ``panels[c // WIDTH, word, c % WIDTH]``. ``start`` is a multiple of ``WIDTH``.
    """
    return types.void(words, rows, panels, out, types.intp), _emit


@intrinsic
def flag_bits(_: Any, flags: Any, start: Any) -> Any:
    """The 64 bytes from ``start`` as the bits of one integer, so that one test passes over them all."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, kind = (
            context.make_array(flags)(context, builder, arguments[0]),
            ir.VectorType(ir.IntType(8), 64),
        )
        cells = builder.load(
            builder.bitcast(builder.gep(array.data, [arguments[1]]), kind.as_pointer()), align=1
        )
        return builder.bitcast(builder.icmp_unsigned("!=", cells, kind(None)), ir.IntType(64))

    return types.uint64(flags, types.intp), emit
