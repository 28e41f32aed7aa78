"""Write the pictures, tables and trees of a result."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hcbench.analysis import figures
from hcbench.analysis.beside import written_beside
from hcbench.analysis.folder import CORRELATIONS
from hcbench.analysis.folder import FILES as FILES
from hcbench.analysis.meaning import leading_terms
from hcbench.analysis.result import Analysis
from hcbench.analysis.steps import Progress
from hcbench.io.atomic import write_text
from hcbench.io.newick import write_newick
from hcbench.io.spreadsheet import XLSX_COLUMNS, write_tsv, write_xlsx
from hcbench.io.store import save_clustering
from hcbench.io.treeview import write_cdt
from hcbench.plots.page import MOST_CELLS
from hcbench.plots.style import saving_figures

_MOST_SHEET_ROWS = 200_000
_MOST_EXCLUDED = 20_000  # in the workbook, where a whole genome's would take a quarter of the run
_DPI = 250
_MOST_PIXELS = 40_000_000
_EDITABLE_TEXT: Any = {"pdf.fonttype": 42, "svg.fonttype": "none"}


def write_result(
    folder: Path,
    analysis: Analysis,
    wanted: Collection[str],
    enrichment: pd.DataFrame | None,
    title: str,
    step: Progress,
    fork: bool = False,
) -> list[str]:
    """Write those of the `wanted` files that this result has. Returns notes on what was left out.

    With `fork`, a copy of this process writes the profile plots and the workbook.
    """
    terms, notes = leading_terms(enrichment), []
    tables = _tables(analysis, enrichment, terms)
    sheets = {name: table for name, table in tables.items() if table.shape[1] <= XLSX_COLUMNS}
    if len(analysis.excluded) > _MOST_EXCLUDED and "excluded.tsv" in wanted:
        del sheets["excluded"]
    fits_page = analysis.values.size <= MOST_CELLS
    fits_book = max(map(len, sheets.values())) <= _MOST_SHEET_ROWS
    if "heatmap.html" in wanted and not fits_page:
        notes.append(f"heatmap.html is written for up to {MOST_CELLS:,} values; filter rows to get it.")
    if "tables.xlsx" in wanted and not fits_book:
        notes.append(f"tables.xlsx is written for up to {_MOST_SHEET_ROWS:,} rows.")

    def write_half(place: Path) -> None:
        _draw(place, {"profiles": lambda: figures.draw_profiles(analysis, terms)}, wanted)
        if "tables.xlsx" in wanted and fits_book:
            write_xlsx(place / "tables.xlsx", sheets)

    pictures: dict[str, Callable[[], Figure]] = {"heatmap": lambda: figures.draw_heatmap(analysis, title)}
    if any(name in wanted for name in CORRELATIONS):
        correlations = figures.sample_correlations(analysis)
        pictures["correlations"] = lambda: figures.draw_correlations(analysis, correlations, title)
        if "correlations.tsv" in wanted:
            write_tsv(
                folder / "correlations.tsv",
                correlations.round(5).reset_index(names="id", allow_duplicates=True),
            )
    with step("Drawing and writing"), written_beside(write_half, folder, fork):
        _draw(folder, pictures, wanted)
        if "heatmap.html" in wanted and fits_page:
            write_text(folder / "heatmap.html", figures.draw_page(analysis, title, terms))
        for name, table in tables.items():
            if f"{name}.tsv" in wanted:
                write_tsv(folder / f"{name}.tsv", table)
        _write_trees(folder, analysis, wanted)
    return notes


def _draw(folder: Path, pictures: dict[str, Callable[[], Figure]], wanted: Collection[str]) -> None:
    with matplotlib.rc_context(_EDITABLE_TEXT), saving_figures() as save:
        for name, draw in pictures.items():
            if files := [file for kind in ("png", "pdf", "svg") if (file := f"{name}.{kind}") in wanted]:
                figure = draw()
                dpi = min(_DPI, int((_MOST_PIXELS / figure.get_size_inches().prod()) ** 0.5))
                for file in files:
                    save(figure, folder / file, dpi)


def _tables(
    analysis: Analysis, enrichment: pd.DataFrame | None, terms: dict[int, list[str]]
) -> dict[str, pd.DataFrame]:
    members, summary, columns = analysis.members(), analysis.clusters(), analysis.columns
    if (descriptions := analysis.rows.given.descriptions) is not None:
        members["description"] = [descriptions[row] for row in analysis.rows.order]
        summary["description"] = [descriptions[row] for row in analysis.representatives]
    by_column = pd.DataFrame({"id": analysis.values.columns[columns.order]})
    if columns.labels is not None:
        by_column["cluster"] = columns.labels[columns.order] + 1
    if (split := analysis.settings.split_columns) is not None:
        by_column["group"] = columns.given.annotation(split).to_numpy()[columns.order]
    tables = {"clusters": members, "summary": summary, "columns": by_column, "excluded": analysis.excluded}
    if "eigengenes" in analysis.info:
        eigengenes = pd.DataFrame(analysis.info["eigengenes"], columns=analysis.values.columns).round(6)
        eigengenes.insert(0, "cluster", summary["cluster"], allow_duplicates=True)
        tables["eigengenes"] = eigengenes.iloc[:, [0, *(1 + columns.order)]]
        membership = analysis.info["membership"][analysis.rows.order].round(4)
        tables["memberships"] = members[["id", "cluster"]].assign(membership=membership)
    if enrichment is not None:
        summary["top_term"] = [terms.get(label, [""])[0] for label in range(len(summary))]
        tables["enrichment"] = enrichment.round(3)
    return tables


def _write_trees(folder: Path, analysis: Analysis, wanted: Collection[str]) -> None:
    rows, columns, values = analysis.rows, analysis.columns, analysis.values
    for name, axis, names in (("rows", rows, values.index), ("columns", columns, values.columns)):
        if axis.tree is not None and f"{name}.nwk" in wanted:
            write_newick(folder / f"{name}.nwk", axis.tree, list(names))
    # Bio.Cluster and Cluster 3.0 read no file that refers to trees, so they get the PCL.
    for name, row_tree, column_tree in (("cdt", rows.tree, columns.tree), ("pcl", None, None)):
        if f"clustered.{name}" not in wanted:
            continue
        # Without a tree to order it, an axis goes in as drawn.
        i = rows.order if row_tree is None else np.arange(len(rows.order))
        j = columns.order if column_tree is None else np.arange(len(columns.order))
        by_row = rows.given.take(i)
        write_cdt(
            folder / f"clustered.{name}",
            values.iloc[i, j],
            row_tree=row_tree,
            column_tree=column_tree,
            descriptions=by_row.descriptions,
            row_weights=by_row.weights,
            column_weights=columns.given.take(j).weights,
        )
    if "clustering.npz" in wanted:
        save_clustering(folder / "clustering.npz", analysis.clustering)
