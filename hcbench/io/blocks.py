"""Many ordinary lines to numbers at once, by NumPy and Arrow.

Whatever is unusual in a block makes `parse_block` decline, and the lines are then read one by one, which
either understands it or names its place. So this module only adds speed. All cells form one Arrow array,
which, unlike a CSV parser's columns, costs the same for any width.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hcbench.core.types import Floats

_SWAP_MARKS = bytes.maketrans(b".,", b",.")


def parse_block(
    lines: list[str],
    delimiter: str,
    width: int,
    values: Sequence[int],
    texts: Sequence[int],
    gaps: list[str],
    decimal: str,
) -> tuple[Floats, list[list[str]]] | None:
    """The numbers of the columns `values`, and the cells of `texts`, in lines with `width` fields."""
    import pyarrow as pa
    import pyarrow.compute as pc

    n_fields = lines[0].count(delimiter) + 1
    if n_fields < width or not delimiter.isascii():
        return None
    encoded = [line.encode(errors="replace") for line in lines]
    joined = delimiter.encode().join([*encoded, b""])
    ends = np.flatnonzero(np.frombuffer(joined, np.uint8) == ord(delimiter))
    line_ends = np.cumsum([len(line) + 1 for line in encoded]) - 1
    if len(ends) != n_fields * len(lines) or (ends[n_fields - 1 :: n_fields] != line_ends).any():
        return None
    # Cells and delimiters alternate in the array, since cutting the delimiters out is a slow pass.
    offsets = np.zeros(2 * len(ends) + 1, np.int32)
    offsets[1::2], offsets[2::2] = ends, ends + 1
    is_filled = (offsets[1::2] > offsets[:-1:2]).reshape(-1, n_fields)
    if is_filled[:, width:].any() or len(joined) == len(ends):
        return None

    def strings(data: bytes, keep: np.ndarray | None = None) -> pa.Array:
        # Widened to two bytes, each flag is followed by its delimiter's zero.
        bits = None if keep is None else np.packbits(keep.astype("<u2").view(np.uint8), bitorder="little")
        mask = None if bits is None else pa.py_buffer(bits)
        return pa.Array.from_buffers(
            pa.string(), 2 * len(ends), [mask, pa.py_buffer(offsets), pa.py_buffer(data)]
        )

    cells = strings(joined)
    is_value = np.zeros(n_fields, bool)
    is_value[values] = True
    is_number = (is_filled & is_value).ravel()
    ends -= 1
    last_bytes = np.frombuffer(joined, np.uint8).take(ends, mode="wrap")
    if len(words := np.flatnonzero(is_number & (last_bytes - np.uint8(ord("0")) > 9))):
        if (last_bytes[words] == ord(")")).any():  # Arrow would take nan(1)
            return None
        is_number[words] = ~pc.is_in(cells.take(2 * words), pa.array(gaps)).to_numpy(zero_copy_only=False)
    try:
        numbers = strings(joined.translate(_SWAP_MARKS) if decimal == "," else joined, is_number).cast(
            pa.float64()
        )
    except pa.ArrowInvalid:
        return None
    table = np.frombuffer(numbers.buffers()[1], np.float64, 2 * len(ends))
    table = np.require(table, requirements="W")[::2]
    table[~is_number] = np.nan
    table = table.reshape(-1, n_fields)
    is_run = values[-1] - values[0] + 1 == len(values)
    chosen = table[:, values[0] : values[-1] + 1] if is_run else table[:, values]
    return chosen, [cells.take(2 * np.arange(j, len(ends), n_fields)).to_pylist() for j in texts]
