"""A user's own matrix, with labels and gene sets if there are any."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from hcbench.core.checks import check_choice, check_int
from hcbench.core.types import Ints
from hcbench.datasets.dataset import Dataset
from hcbench.datasets.frames import from_frame, number_classes
from hcbench.datasets.prepare import counts_warning
from hcbench.io.errors import StrPath, listed, problem
from hcbench.io.genesets import read_gene_sets
from hcbench.io.labels import read_labels
from hcbench.io.matrix import read_table


def file(
    *,
    path: StrPath | None,
    labels: StrPath | None,
    label_column: str | None,
    noise_label: object,
    gene_sets: StrPath | None,
    ontology: StrPath | None,
    metric: str,
    n_clusters: int | None,
    transpose: bool,
    read_options: dict[str, Any] | None,
) -> Dataset:
    """Read the files, and join them by identifier. docs/data.md describes the parameters."""
    if path is None:
        raise ValueError("the data set 'file' needs the parameter 'path'")
    if ontology is not None and gene_sets is None:
        raise ValueError("'ontology' needs a GAF file as 'gene_sets'")
    table = read_table(path, **{**(read_options or {}), "sparse": False})
    for note in filter(None, [*table.notes, counts_warning(table.values)]):
        warnings.warn(f"{path}: {note}", stacklevel=2)
    frame, facts = (
        (table.values.T, table.column_annotations) if transpose else (table.values, table.row_annotations)
    )

    known: dict[str, Any] = {}
    if labels is not None or label_column is not None:
        facts = facts if labels is None else read_labels(labels, frame.index)
        known["labels"], classes = _classes(labels or path, facts, label_column, noise_label)
        known.update(n_clusters=len(classes), extra={"classes": classes})
    elif noise_label is not None:
        raise ValueError("'noise_label' needs 'labels' or 'label_column'")
    if n_clusters is not None:
        known["n_clusters"] = check_int("n_clusters", n_clusters, 1, len(frame))
    if gene_sets is not None:
        known["gene_sets"] = read_gene_sets(gene_sets, ontology=ontology).align(frame.index)
    return from_frame(Path(path).name, frame, metric, **known)


def _classes(path: StrPath, facts: pd.DataFrame, column: str | None, noise: object) -> tuple[Ints, list[str]]:
    if column is None and facts.shape[1] > 1:
        raise problem(path, f"set 'label_column' to one of its columns: {listed(list(facts))}")
    cells = facts.iloc[:, 0] if column is None else facts[check_choice("label_column", column, facts.columns)]
    if noise is not None:
        if not (cells == str(noise)).any():
            warnings.warn(f"{path}: no row has the noise label {noise!r}", stacklevel=2)
        cells = cells.mask(cells == str(noise))
    labels, classes = number_classes(cells)
    if not classes:
        raise problem(path, "no row of the matrix has a class")
    return labels, classes
