"""Rows below the header that describe samples, and headers of several rows."""

from __future__ import annotations

import re
from collections import Counter
from itertools import accumulate, pairwise

from hcbench.io.delimited import Row, indent
from hcbench.io.errors import shown
from hcbench.io.headers import says_identifier, says_sample_fact
from hcbench.io.numbers import is_missing, is_text, looks_numeric
from hcbench.io.table import Reading

CLUSTER_ROWS = ("AID", "EWEIGHT", "EORDER")

_MOST_LEVELS = 8


def shape_of(name: str) -> str:
    return re.sub(r"\d+", "0", name)


def fill_merged_cells(sample: list[Row]) -> None:
    """Spread a title over its columns, if the header's next row cannot tell the samples apart without it."""
    for (_, upper), (_, lower) in pairwise(sample[:_MOST_LEVELS]):
        start = next((j for j, cell in enumerate(upper) if j and cell.strip()), 0)
        titles, names = upper[start:] + [""] * (len(lower) - len(upper)), lower[start:]
        if not start or any(map(is_fraction, names)) or not all(map(str.strip, names)):
            continue
        filled = list(accumulate(titles, _unless_blank))
        n_pairs = len(set(zip(filled, names, strict=False)))
        is_header = not lower[0].strip() or says_identifier(lower[0]) or says_sample_fact(lower[0])
        is_header |= len(names) == n_pairs == len(set(filled)) * len(set(names)) > len(set(filled))
        if is_header and filled != titles and len(set(filled)) > 1 and len(set(names)) < n_pairs:
            upper[:] = [own or below for own, below in zip(upper[:start], lower, strict=False)] + filled


def _unless_blank(last: str, cell: str) -> str:
    return cell if cell.strip() else last


def is_fraction(cell: str) -> bool:
    return looks_numeric(cell) and re.search(r"[.,]\d*[1-9]", cell) is not None


def describing_rows(
    rows: list[Row], header: list[str], values: list[int], name_column: int, reading: Reading
) -> list[Row]:
    """The rows below the header that describe samples."""
    starts = [cells[0].strip() for _, cells in rows]
    names = ["".join(cells[name_column : name_column + 1]).strip() for _, cells in rows]
    n_before_weights = starts.index("EWEIGHT") if "EWEIGHT" in starts and "GWEIGHT" in header else 0
    weight = header.index("GWEIGHT") if n_before_weights else 0
    margin = min([indent(header), *(indent(cells) for _, cells in rows)])
    repeats = len({header[j] for j in values}) < len(values)

    def found(i: int) -> list[str]:
        return [rows[i][1][j].strip() for j in values if j < len(rows[i][1])]

    def is_certain(i: int) -> bool:
        cells = found(i)
        is_empty = all(is_missing(cell, reading) for cell in cells)
        return (
            starts[i] in CLUSTER_ROWS
            or (i < n_before_weights and not "".join(rows[i][1][weight : weight + 1]).strip())
            or (not any(map(looks_numeric, cells)) and sum(is_text(cell, reading) for cell in cells) > 1)
            or (is_empty and (indent(rows[i][1]) > margin or not names[i]))  # as of units
            or (is_empty and i > 0 and says_identifier(names[i]) and not says_identifier(header[name_column]))
        )

    def describes(i: int) -> bool:
        """Whether numbers are times or labels. Genes named REP or AGE are in capitals."""
        later = names[i + 1 :]
        is_named = says_sample_fact(names[i]) and not all(map(says_sample_fact, later))
        is_stepped = not any(map(is_fraction, found(i))) or len(set(found(i))) < len(values)
        if is_named and (not names[i].isupper() or (is_stepped and _stands_out(names[i], later))):
            return True
        if repeats and is_stepped and (not names[i] or _stands_out(names[i], later)):
            return bool(joined_names(header, rows[: i + 1], values)) and not joined_names(
                header, rows[:i], values
            )
        # Above pandas' row with the identifiers' name, all is header.
        return any(
            says_identifier(names[k]) and not any(found(k))
            for k in range(i + 1, min(len(rows), _MOST_LEVELS))
        )

    count = 0
    while count < len(rows) and (is_certain(count) or (not reading.keep_rows and describes(count))):
        count += 1
    if len(rows) > count + 10 and len(values) > 3 and not reading.keep_rows:
        cells, later = found(count), range(count + _MOST_LEVELS, min(len(rows), count + 200))
        if 1 < len(set(cells)) <= len(cells) / 2 and not any(map(is_fraction, cells)):
            is_alone = all(any(map(is_fraction, found(i))) for i in later)
            if is_alone or (names[count].isalpha() and _stands_out(names[count], names[count + 1 :])):
                reading.notes.append(
                    f"the first row, {shown(names[count])}, may describe samples, but was read as a gene; "
                    "if it is none, move it to a sample sheet"
                )
    return rows[:count]


def _stands_out(name: str, others: list[str]) -> bool:
    """Whether nearly all other identifiers have one form, as accessions do, and this has another."""
    shapes = Counter(map(shape_of, others))
    return len(others) > 1 and shape_of(name) not in shapes and max(shapes.values()) >= 0.8 * len(others)


def joined_names(header: list[str], rows: list[Row], values: list[int]) -> list[str]:
    """Where the header repeats names, those that the rows below it make distinct; otherwise none."""
    names = [header[j] for j in values]
    if len(set(names)) == len(names):
        return []
    for _, cells in rows:
        level = [cells[j].strip() if j < len(cells) else "" for j in values]
        if cells[0].strip() in CLUSTER_ROWS or not any(level):
            break
        if len(set(level)) == 1:  # as of units
            continue
        if all(level) and len(set(level)) == len(level) and not any(map(looks_numeric, level)):
            return level
        names = [f"{name}_{cell}" if cell else name for name, cell in zip(names, level, strict=True)]
        if len(set(names)) == len(names):
            return names
    return []
