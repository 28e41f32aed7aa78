"""Which rows and columns of a table are titles, header, identifiers, annotations and values.

The first rows suggest the answer; hcbench.io.grid holds every later row to it.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile, zip_longest
from statistics import median_high

import pandas as pd

from hcbench.io.delimited import Row, indent
from hcbench.io.errors import FormatError, listed, shown
from hcbench.io.headers import (
    annotations_by_name,
    choose_samples,
    key,
    names_identifiers,
    says_identifier,
    says_sample_fact,
)
from hcbench.io.levels import CLUSTER_ROWS, describing_rows, fill_merged_cells, joined_names, shape_of
from hcbench.io.numbers import is_missing, is_text, looks_numeric
from hcbench.io.table import Reading


@dataclass
class Layout:
    """The role of each column, counted from 0, and the rows that come before the values."""

    header: list[str]
    id_column: int | None  # None: number the rows
    annotations: list[int]
    values: list[int]
    n_leading: int  # rows of titles, header and annotations
    annotation_rows: list[Row] = field(default_factory=list)
    text_columns: list[int] = field(default_factory=list)  # annotations only by their first cells
    has_header: bool = True
    row_names: dict[int, str] = field(default_factory=dict)  # by line, of annotation rows that need one
    n_expected: int = 0  # rows to make room for
    least_fields: int | None = None  # where lines may leave out their last fields
    doubt: FormatError | None = None  # stands, unless the last rows show htseq-count's output


def _describes(name: str) -> bool:
    return key(name).endswith("description")


def is_mostly_text(cells: Sequence[str], reading: Reading) -> bool:
    """Whether text outnumbers numbers as it would in no sample. Some gene symbols look like numbers."""
    n_numbers = sum(1 for _ in islice(filter(looks_numeric, cells), len(cells) // 4 + 1))
    return 4 * n_numbers < len(cells) and 3 * n_numbers < sum(is_text(cell, reading) for cell in cells)


def trimmed(cells: Sequence[str]) -> list[str]:
    """Cells without surrounding blanks, and without the empty ones at the end."""
    stripped = [cell.strip() for cell in cells]
    while stripped and not stripped[-1]:
        stripped.pop()
    return stripped


def _width(cells: Sequence[str]) -> int:
    """The length of `trimmed(cells)`."""
    return next((j for j in range(len(cells), 0, -1) if cells[j - 1].strip()), 0)


def is_comment(cells: Sequence[str]) -> bool:
    """Whether a row below the header is only a remark."""
    return cells[0].startswith("#") and not any(map(str.strip, cells[1:]))


def find_layout(sample: list[Row], reading: Reading) -> Layout:
    """Work out the layout from the first rows."""
    for i, (_, cells) in enumerate(sample[1:20]):
        if cells[0].startswith("#!{Type}"):
            return _perseus_layout(sample, i, reading)
    fill_merged_cells(sample)
    n_titles = _count_titles(sample, reading)
    titles, (first, *body) = sample[:n_titles], sample[n_titles:]
    body = [row for row in body if not is_comment(row[1])]
    if not body and reading.header is not False:
        raise reading.problem("there are no rows of values below this line", first[0])
    if titles:
        reading.notes.append(f"{n_titles} title or comment line(s) above line {first[0]} were skipped")

    header = _complete_header(first, body, reading)
    margin = min(indent(cells) for cells in (header, *(cells for _, cells in body)))
    wordy = list(takewhile(lambda row: row[1][0].strip() in CLUSTER_ROWS or _is_wordy(row[1]), body))
    records = [row for row in body[len(wordy) :] or body or [first] if row[1][0].strip() not in CLUSTER_ROWS]
    by_column = zip_longest(header, *(cells for _, cells in records), fillvalue="")
    columns = [list(cells[1:]) for cells in islice(by_column, len(header))]
    texts = {j for j, cells in enumerate(columns) if is_mostly_text(cells, reading)}
    for j in {margin, margin + 1, *texts} & set(range(len(header))):  # the only ones that are read closely
        columns[j] = [cell.strip() for cell in columns[j]]

    has_header, doubt = reading.header, None
    if has_header is None:
        has_header, doubt = _judge_header(header, columns, texts, margin, first[0], reading)
    if not has_header:
        if wide := [line for line, cells in titles if len(trimmed(cells)) > 1 and cells[0][:1] != "#"]:
            raise reading.problem("this line has too few or too many fields to be the header", wide[-1])
        header = [f"column {j + 1}" for j in range(max(len(first[1]), len(header)))]
        reading.notes.append("there is no header, so columns are named by their number")

    named = annotations_by_name(header, reading) | _cluster_annotations(header)
    id_column = _find_identifiers(header, columns, texts, margin, reading)
    others = [j for j in range(margin, len(header)) if j != id_column]
    if id_column != margin and not header[margin]:
        named.add(margin)  # row numbers
    numeric = [j for j in others if j not in texts and (header[j] or j not in named)]
    name_column = margin if id_column is None else id_column
    plain = [j for j in numeric if j not in named] or numeric
    facts = (
        describing_rows(sample[n_titles + 1 :], header, plain, name_column, reading)
        if has_header and plain
        else []
    )
    n_leading = n_titles + has_header + len(facts)
    if names := joined_names(header, facts, plain):
        facts.insert(0, (first[0], list(header)))
        if not any("".join(facts[-1][1][j : j + 1]).strip() for j in plain):
            # pandas gives the identifiers' name a row of its own.
            header[name_column] = "".join(facts.pop()[1][name_column : name_column + 1]).strip()
        for j, name in zip(plain, names, strict=True):
            header[j] = name
        reading.notes.append(f"the header has several rows, which give the samples' names: {listed(names)}")
    if not (values := choose_samples(header, numeric, named, reading) if numeric else []):
        advice = "; if the file is a matrix, set the option 'delimiter'" if reading.delimiter else ""
        if numeric:
            advice = f" but {listed([header[j] for j in numeric])}; the option 'columns' can choose these"
        raise reading.problem(f"no column holds numbers{advice}", (body or [first])[0][0])
    return Layout(
        header,
        id_column,
        sorted(set(others) - set(values)),
        values,
        n_leading,
        facts,
        [j for j in others if j in texts and j not in named],
        has_header,
        {line: cells[name_column].strip() for line, cells in facts if len(cells) > name_column},
        doubt=doubt,
    )


def _perseus_layout(sample: list[Row], n_titles: int, reading: Reading) -> Layout:
    """Perseus declares each column's type in a second line, and describes samples in lines like it."""
    header = trimmed(sample[n_titles][1])
    marked = list(takewhile(lambda row: re.match(r"#!\{[^}]*\}", row[1][0]), sample[n_titles + 1 :]))
    names = {line: re.sub(r"^#!\{(\w:)?|\}.*", "", cells[0]) for line, cells in marked}
    (line, types), *rows = [(line, [cells[0].partition("}")[2], *cells[1:]]) for line, cells in marked]
    types = trimmed(types)[: len(header)]
    id_column = types.index("T") if "T" in types else None
    numeric = [j for j, kind in enumerate(types) if kind in ("E", "N")]
    named = annotations_by_name(header, reading)
    named = {j for j in numeric if types[j] == "N" or (j in named and header[j] in reading.annotations)}
    if not (values := choose_samples(header, numeric, named, reading)):
        raise reading.problem("no column has the type E, of Perseus' main columns", line)
    annotations = sorted(set(range(len(header))) - {*values, id_column})
    return Layout(header, id_column, annotations, values, n_titles + 1 + len(marked), rows, row_names=names)


def _is_wordy(cells: Sequence[str]) -> bool:
    return not any(map(looks_numeric, cells[1:]))


def _count_titles(sample: list[Row], reading: Reading) -> int:
    """The position of the header: the fullest row of a fitting width above the first row of values."""
    lower_half = [cells for _, cells in sample[len(sample) // 2 :]]
    used, usual = median_high(map(_width, lower_half)), median_high(map(len, lower_half))
    ranks: dict[int, tuple[bool, int]] = {}
    for position, (_, row) in enumerate(sample):
        cells = trimmed(row)
        # R's header is one field short.
        if not used - 1 <= len(cells) <= max(usual, used) or cells[0] in CLUSTER_ROWS:
            continue
        is_remark = cells[0].startswith("#")
        is_numeric = len(row) >= usual and not is_remark and not _is_wordy(cells)
        if not is_numeric or not ranks or _may_head_numbers(cells, reading):
            ranks[position] = not is_remark, sum(not is_missing(cell, reading) for cell in cells[1:])
        if is_numeric:
            break
    return max(ranks, key=ranks.__getitem__, default=0)


def _may_head_numbers(cells: list[str], reading: Reading) -> bool:
    """Whether a row with numbers in it still looks like a header."""
    return bool(cells[0]) and names_identifiers(cells[0]) and is_text(cells[0], reading)


def _complete_header(first: Row, body: list[Row], reading: Reading) -> list[str]:
    """The first row, with an empty name in front if it is one field short as R writes it."""
    line, cells = first
    header = trimmed(cells)
    n_longer = sum(_width(row) == len(header) + 1 for _, row in body)
    usual_length = Counter(len(row) for _, row in body).most_common(1)[0][0] if body else 0
    is_short = 2 * n_longer > len(body) or (n_longer and usual_length == len(cells) + 1)
    if not is_short or reading.header is False:
        return header if reading.header is not False else [cell.strip() for cell in cells]
    if usual_length == len(cells) and not _is_wordy(header):  # no header: its last value is missing
        return [*header, ""]
    if usual_length == len(cells) or names_identifiers(header[0]):
        cause = (
            f"the header has {len(header)} names for {len(header) + 1} columns; add the one that is lacking"
        )
        raise reading.problem(cause, line, len(header) + 1)
    return ["", *header]


def _judge_header(
    first: list[str], columns: list[list[str]], texts: set[int], margin: int, line: int, reading: Reading
) -> tuple[bool, FormatError | None]:
    """Whether the first row is a header. Samples may be named by numbers, such as times."""
    numeric = [j for j in range(margin + 1, len(first)) if j not in texts]
    cells, corner, ids = [first[j] for j in numeric], first[margin], columns[margin]
    if not numeric or any(is_text(cell, reading) for cell in cells) or names_identifiers(corner):
        return True, None
    if says_sample_fact(corner) or (margin not in texts and is_text(corner, reading)):
        return True, None
    if shape_of(corner) in set(map(shape_of, ids)) or looks_numeric(corner) or len(set(cells)) < len(cells):
        return False, None
    are_whole = all(cell.isdecimal() for cell in cells)
    if (
        are_whole
        and len(cells) > 2
        and any(re.search(r"\d[.,]\d", cell) for j in numeric for cell in columns[j])
    ):
        return True, None
    cause = f"the row {shown(corner)} holds only numbers, so it may be the header or a gene"
    return False, reading.problem(f"{cause}; set the option 'header'", line)


def _cluster_annotations(header: list[str]) -> set[int]:
    """In a CDT, all columns up to GWEIGHT. In Cluster's input, GWEIGHT may also follow the values."""
    if "GWEIGHT" not in header:
        return {0} if header[:1] == ["GID"] else set()
    position = header.index("GWEIGHT")
    return set(range(position)) if set(header[position:]) - {"GWEIGHT", "GORDER", "NAME"} else set()


def _find_identifiers(
    header: list[str], columns: list[list[str]], texts: set[int], margin: int, reading: Reading
) -> int | None:
    cells = columns[margin]
    are_leaves = "GWEIGHT" in header or all(re.fullmatch(r"GENE\d+X", cell) for cell in cells)
    if header[0].upper() == "GID" and are_leaves:
        return 1

    def moved(j: int) -> int:
        reading.notes.append(f"the identifiers were taken from column {j + 1}, {shown(header[j])}")
        return j

    later = range(margin + 1, len(header))
    titled = [j for j in later if says_identifier(header[j]) and not _describes(header[j])]
    n_texts = sum(is_text(cell, reading) for cell in cells)
    is_sample = (
        titled and not names_identifiers(header[margin]) and _is_like_next(header, columns, texts, margin)
    )
    if n_texts > bool(is_sample) * len(cells) / 10:  # a sample may have a few bad cells
        return moved(titled[0]) if titled and _describes(header[margin]) else margin
    is_numbering = not header[margin] and any(
        cells == [str(i) for i in range(start, start + len(cells))] for start in (0, 1)
    )
    has_values = not names_identifiers(header[margin]) and (
        any(re.search(r"[.,-]\d", cell) for cell in cells) or _is_like_next(header, columns, texts, margin)
    )
    distinct = [j for j in later if j in texts and len(set(columns[j])) == len(columns[j])]
    if (is_numbering or has_values) and (titled or distinct):
        return moved((titled or distinct)[0])
    if has_values:
        reading.notes.append("the first column holds values, so rows are named by their number")
        return None
    if not names_identifiers(header[margin]):
        reading.notes.append(
            f"the whole numbers in the first column, {shown(header[margin])}, were taken as identifiers"
        )
    return margin


def _is_like_next(header: list[str], columns: list[list[str]], texts: set[int], j: int) -> bool:
    """Whether whole numbers are one more sample: named like the next column, or varying with it."""
    if j + 1 >= len(header) or j + 1 in texts:
        return texts.issuperset(range(j + 1, len(header)))  # no other column holds values
    if re.search(r"\d", header[j]) and shape_of(header[j]) == shape_of(header[j + 1]):
        return True
    pairs = [
        (float(a), float(b))
        for a, b in zip(columns[j], columns[j + 1], strict=False)
        if a.isdecimal() and b.isdecimal()
    ]
    firsts = [a for a, _ in pairs]
    if len(pairs) < 10 or firsts == sorted(firsts):
        return False
    return firsts.count(0) > 1 or pd.DataFrame(pairs).corr("spearman").iloc[0, 1] > 0.7
