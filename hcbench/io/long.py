"""Long tables, with a line for each gene and sample, as matrices."""

from __future__ import annotations

import re
from itertools import combinations

import numpy as np
import pandas as pd

from hcbench.core.types import Ints
from hcbench.io.errors import check_memory, check_size, listed, shown
from hcbench.io.headers import key
from hcbench.io.table import Reading, Table, annotation_frame
from hcbench.io.unlike import as_text

_MOST_COLUMNS = 12  # of numbers; more are samples
_SAMPLE = re.compile(r"(sample|cell|barcode|run|library|array|file|variable|var2|column|col)s?(id|name)?")
_GENE = re.compile(r".*(gene|protein|transcript|feature|probe|symbol|target|orf|peptide).*|var1")


class _Field:
    """A column as codes for its distinct values."""

    def __init__(self, name: str, cells: np.ndarray, *, is_numeric: bool = False) -> None:
        self.name, self.cells, self.is_numeric = name, cells, is_numeric
        self.codes, self.levels = pd.factorize(cells, use_na_sentinel=False)
        self.is_sample, self.is_gene = (bool(kind.fullmatch(key(name))) for kind in (_SAMPLE, _GENE))

    def texts(self, lines: Ints) -> list[str]:
        cells = self.cells[lines]
        return as_text(cells) if self.is_numeric else [cell if cell == cell else "" for cell in cells]

    def follows(self, codes: Ints, first: Ints) -> bool:
        """Whether it has one value for each of `codes`, whose first lines are `first`."""
        return bool((self.codes == self.codes[first][codes]).all())


def widened(table: Table, reading: Reading) -> Table:
    """The matrix that a long table lists; any other table as it is."""
    frame = table.values
    n_lines = len(frame)
    is_numbered = (
        not frame.index.name and frame.index[0] in ("0", "1") and len(table.row_annotations.columns) > 1
    )
    if frame.shape[1] > _MOST_COLUMNS or n_lines < 4 or not (is_numbered or frame.index.has_duplicates):
        return table
    texts = [_Field(str(name), cells.to_numpy(object)) for name, cells in table.row_annotations.items()]
    if not is_numbered or frame.index.has_duplicates:
        texts.insert(0, _Field(str(frame.index.name or ""), frame.index.to_numpy(object)))
    numbers = [_Field(name, cells.to_numpy(), is_numeric=True) for name, cells in frame.items()]
    repeating = [f for f in (*texts, *numbers) if len(f.levels) > 1 and 3 * len(f.levels) <= 2 * n_lines]
    named = [f for f in repeating if not f.is_numeric and not f.is_sample]
    if not named:
        return table
    gene = max(named, key=lambda f: (f.is_gene, f.is_gene and f is texts[0], len(f.levels)))
    of_gene = _first_lines(gene.codes)
    varying = [f for f in repeating if f is not gene and not f.follows(gene.codes, of_gene)]
    # Numbers can name samples, as times do, only if other numbers are left to be the values.
    candidates = [f for f in varying if not f.is_numeric or len(numbers) > 1]
    keys, codes = _sample_keys(gene, sorted(candidates, key=lambda f: (not f.is_sample, f.is_numeric))[:6])
    if not keys:
        if len(numbers) == 1 and (sample := next((f for f in varying if f.is_sample), None)):
            i = int(pd.Index(gene.codes * n_lines + sample.codes).duplicated().argmax())
            pair = " and ".join(shown(f.texts(np.array([i]))[0]) for f in (gene, sample))
            cause = f"has several values for {pair}" if i else "lists too few of its pairs of gene and sample"
            raise reading.problem(f"this is a long table, but it {cause}; each pair needs one value")
        return table

    of_sample = _first_lines(codes)
    rest = [f for f in (*texts, *numbers) if f is not gene]
    about_genes = [f for f in rest if f.follows(gene.codes, of_gene)]
    about_samples = [f for f in rest if f not in about_genes and f.follows(codes, of_sample)]
    measures = [f for f in numbers if f not in about_genes and f not in about_samples]
    if len(measures) > 1 and any(f.is_sample for f in keys):
        raise reading.problem(
            f"this is a long table with several quantities: {listed([f.name for f in measures], 8)}; "
            "choose one with the option 'columns'"
        )
    if len(measures) != 1:
        return table

    shape = len(of_gene), len(of_sample)
    check_size(reading.path, *shape)
    check_memory(reading.path, 8 * shape[0] * shape[1])
    values = np.full(shape, np.nan)
    values[gene.codes, codes] = measures[0].cells
    index = pd.Index(gene.texts(of_gene), name=gene.name or None)
    columns = pd.Index(["_".join(parts) for parts in zip(*(f.texts(of_sample) for f in keys), strict=True)])
    reading.notes.append(
        f"this long table became a matrix, with rows from {shown(gene.name)}, columns from "
        f"{listed([f.name for f in keys])} and values from {shown(measures[0].name)}"
        + f"; {values.size - n_lines:,} pairs are not listed, and count as missing"
        * (values.size > n_lines)
    )
    if unused := [f.name for f in rest if f not in (*about_genes, *about_samples, *measures)]:
        reading.notes.append(
            f"these columns describe neither a row nor a sample, and were left out: {listed(unused)}"
        )
    return Table(
        pd.DataFrame(values, index, columns, copy=False),
        annotation_frame(index, [(f.name, f.texts(of_gene)) for f in about_genes]),
        annotation_frame(columns, [(f.name, f.texts(of_sample)) for f in about_samples if [f] != keys]),
        f"long table ({table.format})",
    )


def _first_lines(codes: Ints) -> Ints:
    return np.unique(codes, return_index=True)[1]


def _sample_keys(gene: _Field, candidates: list[_Field]) -> tuple[list[_Field], Ints]:
    """The fewest fields that tell a gene's lines apart and recur for most genes; and each line's sample."""
    n_lines = len(gene.codes)
    for size in (1, 2, 3):
        for keys in combinations(candidates, size):
            codes = keys[0].codes
            for field in keys[1:]:
                codes = pd.factorize(codes * len(field.levels) + field.codes)[0]
            share = n_lines / (len(gene.levels) * (int(codes.max()) + 1))
            least = 0.01 if keys[0].is_sample else 0.9 if any(f.is_numeric for f in keys) else 0.6
            if least <= share <= 1 and pd.Index(gene.codes * n_lines + codes).is_unique:
                return list(keys), codes
    return [], gene.codes
