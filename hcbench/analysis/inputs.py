"""Read a matrix and the files that go with it, all before any long work."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from hcbench import io
from hcbench.analysis.annotations import bars_from, descriptions_in
from hcbench.analysis.figures import Decoration
from hcbench.analysis.pipeline import Given
from hcbench.analysis.result import Analysis
from hcbench.core.checks import check_choice
from hcbench.core.genesets import GeneSets
from hcbench.core.tree import Tree
from hcbench.io.trees import is_treeview_tree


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
        return [value for value in vars(self).values() if isinstance(value, Path)]


@dataclass(frozen=True)
class Inputs:
    """What the files hold. All tables follow the matrix's rows or columns."""

    values: pd.DataFrame
    format: str
    rows: Given
    columns: Given
    descriptions: list[str] | None
    row_bars: pd.DataFrame
    column_bars: pd.DataFrame
    classes: pd.Series | None  # known classes of the rows, to score against
    gene_sets: GeneSets | None
    notes: list[str]

    def decoration(self, analysis: Analysis, title: str) -> Decoration:
        rows, columns = analysis.rows.kept, analysis.columns.kept
        descriptions = None if self.descriptions is None else [self.descriptions[row] for row in rows]
        return Decoration(title, descriptions, self.row_bars.iloc[rows], self.column_bars.iloc[columns])


def read_inputs(files: Files) -> Inputs:
    if files.ontology is not None and files.gene_sets is None:
        raise ValueError("an ontology needs the gene sets (a GAF file) that refer to it")
    table = io.read_table(files.matrix, **files.reader_options)
    if files.transpose:
        table = replace(
            table,
            values=table.values.T,
            row_annotations=table.column_annotations,
            column_annotations=table.row_annotations,
            row_weights=table.column_weights,
            column_weights=table.row_weights,
        )
    rows, columns = list(table.values.index), list(table.values.columns)
    encoding = files.reader_options.get("encoding")
    row_labels, samples = _labels(files.row_labels, rows, encoding), _labels(files.samples, columns, encoding)
    own_rows, own_columns = table.row_annotations.set_axis(rows), table.column_annotations.set_axis(columns)
    row_text = row_labels if files.bars is None else _side_by_side(row_labels, own_rows)
    column_text = _side_by_side(samples, own_columns)
    for name in files.bars or ():
        check_choice("annotation", name, [*column_text.columns, *row_text.columns])
    row_bars, column_bars = bars_from(row_text, files.bars), bars_from(column_text, files.bars)
    notes = list(table.notes)
    unused = [name for name in (*samples, *row_labels) if name not in (*row_bars, *column_bars)]
    if unused and files.bars is None:
        notes.append(f"Not drawn as bars, unless asked for with the option 'bar': {unused}.")

    gene_sets = None
    if files.gene_sets is not None:
        gene_sets = io.read_gene_sets(files.gene_sets, ontology=files.ontology, encoding=encoding)
        notes += gene_sets.notes
        gene_sets.align(rows)  # identifiers that do not match stop the run now
    return Inputs(
        values=table.values,
        format=table.format,
        rows=Given(_tree(files.tree, rows, files), table.row_weights),
        columns=Given(_tree(files.column_tree, columns, files), table.column_weights),
        descriptions=descriptions_in(_side_by_side(own_rows, row_labels)),
        row_bars=row_bars,
        column_bars=column_bars,
        classes=_classes(row_labels, row_bars),
        gene_sets=gene_sets,
        notes=notes,
    )


def _classes(labels: pd.DataFrame, bars: pd.DataFrame) -> pd.Series | None:
    """The first column of labels that is drawn as groups, or else the first."""
    groups = [name for name in labels if name in bars and not pd.api.types.is_float_dtype(bars[name])]
    return next((labels[name] for name in (*groups, *labels)), None)


def _tree(path: Path | None, names: list[str], files: Files) -> Tree | None:
    if path is None:
        return None
    # GTR and ATR files name their leaves through a CDT file, which the matrix may be.
    cdt = files.matrix if is_treeview_tree(path) and ".cdt" in files.matrix.name.lower() else None
    return io.read_tree(path, names, cdt=cdt, encoding=files.reader_options.get("encoding"))


def _labels(path: Path | None, names: list[str], encoding: str | None) -> pd.DataFrame:
    return pd.DataFrame(index=names) if path is None else io.read_labels(path, names, encoding=encoding)


def _side_by_side(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Join by position, since identifiers may repeat; of two columns of one name the first stays."""
    both = pd.concat([first.reset_index(drop=True), second.reset_index(drop=True)], axis=1)
    return both.loc[:, ~both.columns.duplicated()].set_axis(first.index)
