"""CellBench's cell lines and designed mixtures. Each loader takes its files in the catalogue's order."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from hcbench.datasets.dataset import Dataset
from hcbench.datasets.recipes import from_cells

LINES = ["H1975", "H2228", "HCC827"]


def cellbench_3cl(counts: Path, wells: Path, *, recipe: str) -> Dataset:
    """274 cells of three lines."""
    return _dataset("cellbench_3cl", _counts(counts), recipe, pd.read_csv(wells)["cell_line_demuxlet"])


def cellbench_5cl(
    counts1: Path, wells1: Path, counts2: Path, wells2: Path, counts3: Path, wells3: Path, *, recipe: str
) -> Dataset:
    """909 cells of five lines, from three plates."""
    plates = [_counts(path) for path in (counts1, counts2, counts3)]
    # The names of the wells repeat between plates.
    named = [plate.add_prefix(f"plate{i + 1}_") for i, plate in enumerate(plates)]
    lines = pd.concat([pd.read_csv(path)["cell_line_demuxlet"] for path in (wells1, wells2, wells3)])
    return _dataset("cellbench_5cl", pd.concat(named, axis=1, join="inner"), recipe, lines)


def cellbench_rnamix(counts: Path, wells: Path, *, recipe: str) -> Dataset:
    """340 wells, each with one of seven mixtures of three lines' RNA."""
    shares = pd.read_csv(wells)[[f"{line}_prop" for line in LINES]]
    return _dataset("cellbench_rnamix", _counts(counts), recipe, _mixtures(shares))


def cellbench_cellmix(counts: Path, wells: Path, *, recipe: str) -> Dataset:
    """285 wells, each with nine cells of three lines in one of 34 proportions."""
    cells = pd.read_csv(wells)[LINES]
    ninths = (9 * cells).floordiv(cells.sum(axis=1), axis=0)  # two wells hold one cell of each line
    return _dataset("cellbench_cellmix", _counts(counts), recipe, _mixtures(ninths))


def _counts(path: Path) -> pd.DataFrame:
    genes = pd.read_csv(path, index_col=0)
    return genes[~genes.index.str.startswith("ERCC")]


def _mixtures(amounts: pd.DataFrame) -> list[str]:
    return [":".join(f"{amount:g}" for amount in row) for row in amounts.to_numpy()]


def _dataset(name: str, counts: pd.DataFrame, recipe: str, classes: Iterable[str]) -> Dataset:
    return from_cells(name, counts.to_numpy().T, recipe, classes, cells=counts.columns, genes=counts.index)
