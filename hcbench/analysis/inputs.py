"""Read a matrix and the files that go with it, all before any long work."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hcbench.analysis.annotations import descriptions_in, typed, worth_a_bar
from hcbench.analysis.result import Given
from hcbench.analysis.settings import Settings
from hcbench.analysis.sparse import SparseMatrix
from hcbench.core.checks import check_choice
from hcbench.core.tree import Tree
from hcbench.io.labels import read_labels
from hcbench.io.matrix import read_table
from hcbench.io.tenx import files_of
from hcbench.io.trees import is_treeview_tree, read_tree

if TYPE_CHECKING:
    from hcbench.core.genesets import GeneSets


@dataclass(frozen=True)
class Files:
    """The user's files, and how to read the matrix."""

    matrix: Path
    reader_options: dict[str, Any] = field(default_factory=dict)
    transpose: bool = False
    samples: Path | None = None
    row_labels: Path | None = None
    bars: Sequence[str] | None = None
    tree: Path | None = None
    column_tree: Path | None = None
    gene_sets: Path | None = None
    ontology: Path | None = None

    def paths(self) -> list[Path]:
        """The files that are read, of which a 10x folder has several."""
        others = [value for name, value in vars(self).items() if isinstance(value, Path) and name != "matrix"]
        return [*files_of(self.matrix), *others]


@dataclass(frozen=True)
class Inputs:
    """What the files hold. All tables follow the matrix's rows or columns."""

    values: pd.DataFrame | SparseMatrix
    format: str
    rows: Given
    columns: Given
    classes: dict[str, str | None]  # for "rows" and "columns", the annotation to score clusters against
    gene_sets: GeneSets | None
    notes: list[str]

    def record(self) -> dict[str, Any]:
        X = self.values
        missing = np.isnan(X.values.data if isinstance(X, SparseMatrix) else X.to_numpy()).sum()
        shape = {"rows": X.shape[0], "columns": X.shape[1], "missing": int(missing)}
        return {"format": self.format, **shape, "samples": list(X.columns)}


def read_inputs(files: Files, settings: Settings) -> Inputs:
    if files.ontology is not None and files.gene_sets is None:
        raise ValueError("an ontology needs the gene sets (a GAF file) that refer to it")
    table = read_table(files.matrix, sparse=True, **files.reader_options)
    sides = [
        (table.values.index, table.row_annotations, table.row_weights),
        (table.values.columns, table.column_annotations, table.column_weights),
    ][:: -1 if files.transpose else 1]
    (index, own_rows, row_weights), (header, own_columns, column_weights) = sides
    values = table.to_scipy() if table.is_sparse else table.values
    values = values.T if files.transpose else values
    rows, columns = list(index), list(header)
    encoding = files.reader_options.get("encoding")
    row_labels, samples = _labels(files.row_labels, rows, encoding), _labels(files.samples, columns, encoding)
    row_text = typed(row_labels if files.bars is None else _side_by_side(row_labels, own_rows))
    column_text = typed(_side_by_side(samples, own_columns))
    notes = list(table.notes)
    if files.bars is None:
        row_bars, column_bars = (
            worth_a_bar(row_text),
            worth_a_bar(column_text, settings.groupings(), list(samples)),
        )
        if unused := [name for name in (*samples, *row_labels) if name not in (*row_bars, *column_bars)]:
            notes.append(f"Not drawn as bars, unless asked for with the option 'bar': {unused}.")
    else:
        chosen = [
            check_choice("annotation", name, [*column_text, *row_text]) for name in dict.fromkeys(files.bars)
        ]
        row_bars, column_bars = (
            [name for name in chosen if name in text] for text in (row_text, column_text)
        )

    gene_sets = None
    if files.gene_sets is not None:
        from hcbench.io.genesets import read_gene_sets  # slow to import

        gene_sets = read_gene_sets(files.gene_sets, ontology=files.ontology, encoding=encoding)
        notes += gene_sets.notes
        gene_sets.align(rows)  # identifiers that do not match stop the run now
    descriptions = descriptions_in(_side_by_side(own_rows, row_labels))
    by_row = Given(_tree(files.tree, rows, files), row_weights, row_text, row_bars, descriptions)
    by_column = Given(_tree(files.column_tree, columns, files), column_weights, column_text, column_bars)
    return Inputs(
        values=SparseMatrix(values.tocsr(), index, header) if table.is_sparse else values,
        format=table.format,
        rows=by_row,
        columns=by_column,
        classes={
            "rows": _classes(list(row_labels), by_row),
            "columns": _classes(
                [name for name in column_bars if column_text[name].dtype.kind != "f"], by_column
            ),
        },
        gene_sets=gene_sets,
        notes=notes,
    )


def _classes(names: Sequence[str], given: Given) -> str | None:
    """The first of some annotations that is drawn as groups, or else the first."""
    groups = [name for name in names if name in given.bars and given.annotation(name).dtype.kind != "f"]
    return next(iter([*groups, *names]), None)


def _tree(path: Path | None, names: list[str], files: Files) -> Tree | None:
    if path is None:
        return None
    # GTR and ATR files name their leaves through a CDT file, which the matrix may be.
    cdt = files.matrix if is_treeview_tree(path) and ".cdt" in files.matrix.name.lower() else None
    return read_tree(path, names, cdt=cdt, encoding=files.reader_options.get("encoding"))


def _labels(path: Path | None, names: list[str], encoding: str | None) -> pd.DataFrame:
    return pd.DataFrame(index=names) if path is None else read_labels(path, names, encoding=encoding)


def _side_by_side(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Join by position, since identifiers may repeat; of two columns of one name the first stays."""
    both = pd.concat([first.reset_index(drop=True), second.reset_index(drop=True)], axis=1)
    return both.loc[:, ~both.columns.duplicated()].set_axis(first.index)
