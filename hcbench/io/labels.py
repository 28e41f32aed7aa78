"""Labels and sample sheets, joined to a matrix by identifier."""

from __future__ import annotations

import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice, zip_longest

import pandas as pd

from hcbench.io import xlsx
from hcbench.io.delimited import Row, look_ahead, split_rows
from hcbench.io.errors import StrPath, check_size, check_text, listed, shown
from hcbench.io.layout import is_comment, trimmed
from hcbench.io.matching import match_names
from hcbench.io.matrix import checked_delimiter
from hcbench.io.table import CONTROL, Reading, annotation_frame
from hcbench.io.text import Line, open_bytes, read_lines

# Fewer spellings than among numbers: "none" is a treatment, and "-" a receptor status.
_NO_LABEL = {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null"}

_LANE = re.compile(r"lane|run|unit|flowcell|fastq|fq|file|bam", re.I)
_MOST_TITLES = 5  # rows that may hold the names of a transposed sheet
_MOST_TRIED = 200  # columns

_Columns = list[tuple[str, list[str]]]


def read_labels(
    path: StrPath,
    names: Iterable[object],
    *,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a sample sheet, a table of labels or a CLS file, for the rows or columns of a matrix.

    A table is joined by whichever of its columns holds most of `names`; those that it lacks are
    reported in a warning, and so are prefixes, suffixes and R's renaming that were seen through.
    A CLS file has no identifiers, so it must follow the order of `names`.
    The options are those of `read_table`.

    Returns
    -------
    DataFrame of str
        Indexed by `names`, in order; NaN where nothing is known.
    """
    reading = Reading(path, checked_delimiter(delimiter), encoding=encoding, sheet=sheet)
    index = pd.Index(list(names))
    columns = _read(reading, [str(name) for name in index])
    for note in reading.notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return annotation_frame(index, columns)


def _read(reading: Reading, names: list[str]) -> _Columns:
    with open_bytes(reading.path) as stream:
        if stream.read(len(xlsx.MAGIC)) == xlsx.MAGIC:
            stream.seek(0)
            with closing(xlsx.sheet_rows(stream, reading)) as rows:
                return _join(rows, names, reading)
    with closing(read_lines(reading.path, reading.notes, reading.encoding)) as all_lines:
        top, lines = look_ahead((line for line in all_lines if line[1].strip()), 2, 0, lambda _: 0)
        opening = "\n".join(text.strip() for _, text in top)
        if re.match(r"#numeric\s", opening):
            return _read_numeric_cls(lines, len(names), reading)
        if re.match(r"\d{1,9}[ \t]+\d{1,9}[ \t]+1\n#", opening):
            return [("class", _read_cls(lines, len(names), reading))]
        return _join(split_rows(lines, reading), names, reading)


def _join(source: Iterator[Row], names: list[str], reading: Reading) -> _Columns:
    rows: list[Row] = []
    size = 0
    for line, cells in source:
        check_size(reading.path, len(rows), len(cells))
        check_text(reading.path, size := size + sum(map(len, cells)) + len(cells))
        if not is_comment(cells):
            rows.append((line, [CONTROL.sub(" ", cell).strip() for cell in cells]))
    if not rows:
        raise reading.problem("the file is empty")
    rows, key, matches = _find_names(rows, names, reading)
    if changed := [(name, cell) for name, cell in matches.items() if name != cell]:
        reading.notes.append(
            f"{len(changed):,} identifier(s) were matched despite a prefix, a suffix or another spelling, "
            f"such as {changed[0][0][-200:]!r} to {shown(changed[0][1])}"
        )
    names = [matches.get(name, name) for name in names]
    wanted = set(names)
    header, body = _split_header(rows, key, wanted)
    for line, cells in body:
        if len(trimmed(cells)) > len(header):
            raise reading.problem(f"more fields than the {len(header)} of the header", line, len(header) + 1)
    body = [(line, (cells + [""] * len(header))[: len(header)]) for line, cells in body]
    records = {cells[key]: cells for _, cells in body}
    of_lanes = _columns_of_lanes([row for row in body if row[1][key] in wanted], header, key, reading)
    if absent := [name for name in names if name not in records]:
        reading.notes.append(
            f"{len(absent):,} of {len(names):,} identifiers are not in this file: {listed(absent)}"
        )
    if unused := [name for name in records if name not in wanted]:
        reading.notes.append(f"{len(unused):,} of its identifiers are not in the matrix: {listed(unused)}")

    found = [records.get(name, [""] * len(header)) for name in names]
    columns = [
        (title or f"column {j + 1}", ["" if cells[j] in _NO_LABEL else cells[j] for cells in found])
        for j, title in enumerate(header)
        # An unnamed column before the identifiers holds R's or pandas' row numbers.
        if j != key and j not in of_lanes and (title or (j > key and any(cells[j] for cells in found)))
    ]
    if not columns:
        raise reading.problem("the file has identifiers, but no column of labels")
    return columns


def _find_names(rows: list[Row], names: list[str], reading: Reading) -> tuple[list[Row], int, dict[str, str]]:
    """The rows, turned if the samples stand side by side; the column of identifiers; and each name's cell."""
    width = max(len(cells) for _, cells in rows)
    check_size(reading.path, len(rows), width)
    columns = [list(cells) for cells in zip_longest(*(cells for _, cells in rows), fillvalue="")]
    lists, wanted = [*columns, *(cells for _, cells in rows[:_MOST_TITLES])], set(names)
    counts = [len(wanted.intersection(cells)) for cells in lists]
    best = counts.index(max(counts))
    matches = {name: name for name in wanted.intersection(lists[best])}
    if len(matches) < len(wanted):
        # A likeness may be chance, unless it holds for a good part of either side.
        for k in [best] if 2 * len(matches) >= len(wanted) else range(len(lists))[:_MOST_TRIED]:
            found = match_names(names, lists[k])
            is_enough = len(found) > 1 and 2 * len(found) >= min(len(wanted), max(len(rows), width) - 1)
            if len(found) > len(matches) and (is_enough or (matches and k == best)):
                best, matches = k, found
    if not matches:
        theirs = listed([next(filter(None, cells), "") for _, cells in rows])
        raise reading.problem(
            f"no identifier matches: the matrix has {listed(names)}, this file has {theirs}"
        )
    if best < width:
        return rows, best, matches
    reading.notes.append("it has a column for each sample, and was transposed")
    (line, top), *below = rows[best - width :]
    if below and all(len(cells) == len(top) + 1 for _, cells in below):  # R's header is one field short
        top = ["", *top]
    turned = zip_longest(top, *(cells for _, cells in below), fillvalue="")
    return [(line, list(cells)) for cells in turned if any(cells)], 0, matches


def _columns_of_lanes(body: list[Row], header: list[str], key: int, reading: Reading) -> set[int]:
    """The columns that differ between the lines of one sample, if those lines are its lanes or runs."""
    first: dict[str, list[str]] = {}
    clashes = [(line, cells) for line, cells in body if first.setdefault(cells[key], cells) != cells]
    differing = {j for _, cells in clashes for j, cell in enumerate(cells) if cell != first[cells[key]][j]}
    if not clashes:
        return set()
    has_lanes = any(
        _LANE.search(header[j]) or len({cells[j] for _, cells in body}) == len(body) for j in differing
    )
    # What differs for only some samples is a contradiction, not a fact about lanes.
    places = {j: [row for row in clashes if row[1][j] != first[row[1][key]][j]] for j in sorted(differing)}
    for j, rows in sorted(places.items(), key=lambda item: len(item[1])):
        is_rare = 2 * len(rows) < len(clashes) and not _LANE.search(header[j])
        if is_rare or not has_lanes or len(differing) + 1 == len(header):
            line, cells = rows[0]
            cause = f"{shown(cells[key])} came earlier with another label under {shown(header[j])}"
            raise reading.problem(cause, line, key + 1)
    reading.notes.append(
        "some samples have several lines, as for lanes; the columns that differ between them were left out: "
        + listed([header[j] for j in sorted(differing)], 8)
    )
    return differing


def _split_header(rows: list[Row], key: int, wanted: set[str]) -> tuple[list[str], list[Row]]:
    """Find the header among the titles and unwanted records that precede the first wanted one."""
    matches = [i for i, (_, cells) in enumerate(rows) if len(cells) > key and cells[key] in wanted]
    width = max(
        Counter(len(trimmed(rows[i][1])) for i in matches).most_common(1)[0][0], min(2, len(rows[-1][1]))
    )
    known = {(j, cell) for i in matches for j, cell in enumerate(rows[i][1]) if cell}
    above = [trimmed(cells) for _, cells in rows[: matches[0]]]
    fitting = [
        i for i, cells in enumerate(above) if len(cells) >= width and not known.intersection(enumerate(cells))
    ]
    if fitting:
        i = min(fitting, key=lambda i: above[i][1:].count(""))  # a line of group titles has blanks
        return above[i], rows[i + 1 :]
    for i, cells in enumerate(above):
        if len(cells) == width - 1 == len(rows[i][1]):  # R names no column of row names
            return ["", *cells], rows[i + 1 :]
    body = [row for row in rows[: matches[0]] if len(trimmed(row[1])) >= width] + rows[matches[0] :]
    n_columns = max(len(trimmed(cells)) for _, cells in body)
    return ["label" if n_columns == 2 else f"column {j + 1}" for j in range(n_columns)], body


def _fields(text: str) -> list[str]:
    return [
        field.strip() for field in text.strip().split("\t" if "\t" in text.strip() else None) if field.strip()
    ]


def _read_cls(lines: Iterator[Line], n_samples: int, reading: Reading) -> list[str]:
    (counts_line, counts), (names_line, names) = islice(lines, 2)
    n_declared, n_classes, _ = map(int, counts.split())
    classes = _fields(names.strip()[1:])
    labels = [label for _, text in lines for label in _fields(text)]
    if len(classes) != n_classes:
        raise reading.problem(
            f"{len(classes)} class names, but line {counts_line} promises {n_classes}", names_line
        )
    if not n_declared == len(labels) == n_samples:
        cause = (
            f"{n_declared} samples are promised, {len(labels)} labels follow, and the matrix has {n_samples}"
        )
        raise reading.problem(cause, counts_line)
    seen = list(dict.fromkeys(labels))
    if set(seen) <= set(classes):
        return labels
    if len(seen) > n_classes:
        raise reading.problem(f"{n_classes} classes, but {len(seen)} different labels follow", names_line)
    by_appearance = dict(zip(seen, classes, strict=False))
    by_index = {str(i): name for i, name in enumerate(classes)}
    if not set(seen) <= set(by_index):
        return [by_appearance[label] for label in labels]
    if any(by_index[label] != by_appearance[label] for label in seen):
        reading.notes.append(
            f"the label {seen[0]} was read as an index, giving {shown(by_index[seen[0]])} as in GenePattern; "
            "GSEA pairs names with labels by first appearance, so write the names as labels to be sure"
        )
    return [by_index[label] for label in labels]


def _read_numeric_cls(lines: Iterator[Line], n_samples: int, reading: Reading) -> _Columns:
    next(lines)
    columns = []
    for line, name in lines:
        values = next(lines, (0, ""))[1].split()
        if not name.startswith("#") or len(values) != n_samples:
            raise reading.problem(f"expected '#name', and then a line of {n_samples} values", line)
        columns.append((name[1:].strip(), values))
    return columns
