"""Write a result folder."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd

from hcbench import io
from hcbench.analysis import figures
from hcbench.analysis.inputs import Inputs
from hcbench.analysis.meaning import leading_terms
from hcbench.analysis.pipeline import Progress
from hcbench.analysis.result import Analysis
from hcbench.io.atomic import write_text
from hcbench.io.store import save_clustering
from hcbench.plots.page import MOST_CELLS
from hcbench.plots.style import save_figure

FORMAT_VERSION = 1
FILES = (
    "heatmap.png", "heatmap.pdf", "heatmap.svg", "heatmap.html", "profiles.png", "profiles.pdf",
    "clusters.tsv", "summary.tsv", "columns.tsv", "enrichment.tsv", "excluded.tsv", "tables.xlsx",
    "rows.nwk", "columns.nwk", "clustered.cdt", "clustered.gtr", "clustered.atr", "clustered.pcl",
    "clustering.npz", "settings.json",
)  # fmt: skip
_MOST_SHEET_ROWS = 200_000
_DPI = 250
_EDITABLE_TEXT: Any = {"pdf.fonttype": 42, "svg.fonttype": "none"}


def check_folder(folder: Path, overwrite: bool, inputs: list[Path]) -> None:
    """Refuse a folder in which writing would destroy something unasked, or one of the inputs."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, not a folder")
    present = [folder / name for name in FILES if (folder / name).exists()]
    for path in present:
        if any(source.exists() and path.samefile(source) for source in inputs):
            raise ValueError(f"the result would replace its own input, {path}; choose another folder")
    if present and not overwrite:
        raise ValueError(
            f"{folder} already holds a result ({present[0].name}); choose another folder, or pass --overwrite"
        )


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Yield a place to write. Only on success does it replace the earlier result, all of it."""
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder) as temporary:
            yield Path(temporary)
            for name in FILES:
                (folder / name).unlink(missing_ok=True)
            for path in Path(temporary).iterdir():
                path.replace(folder / path.name)
    finally:
        if is_new and not any(folder.iterdir()):
            folder.rmdir()


def write_result(
    folder: Path,
    analysis: Analysis,
    inputs: Inputs,
    enrichment: pd.DataFrame | None,
    title: str,
    step: Progress,
) -> list[str]:
    """Write pictures, tables and trees. Returns notes on what was left out."""
    decoration, terms, notes = inputs.decoration(analysis, title), leading_terms(enrichment), []
    with step("Writing the tables"):
        tables = _tables(analysis, decoration, enrichment, terms)
        for name, table in tables.items():
            io.write_tsv(folder / f"{name}.tsv", table)
        if max(map(len, tables.values())) <= _MOST_SHEET_ROWS:
            io.write_xlsx(folder / "tables.xlsx", tables)
        else:
            notes.append(f"tables.xlsx is written for up to {_MOST_SHEET_ROWS:,} rows.")
    with step("Writing the trees"):
        _write_trees(folder, analysis, inputs, decoration)
    with step("Drawing"), matplotlib.rc_context(_EDITABLE_TEXT):
        for name, figure in (
            ("heatmap", figures.draw_heatmap(analysis, decoration)),
            ("profiles", figures.draw_profiles(analysis, terms)),
        ):
            for file in FILES:
                if file in (f"{name}.png", f"{name}.pdf", f"{name}.svg"):
                    save_figure(figure, folder / file, dpi=_DPI)
                    figure.set_layout_engine(None)  # the other formats keep this layout
        if analysis.values.size <= MOST_CELLS:
            write_text(folder / "heatmap.html", figures.draw_page(analysis, decoration, terms))
        else:
            notes.append(f"heatmap.html is written for up to {MOST_CELLS:,} values; filter rows to get it.")
    return notes


def write_record(folder: Path, record: dict[str, Any]) -> None:
    """Write settings.json. An undefined score becomes null, since JSON has no NaN."""
    plain = json.loads(json.dumps(record, default=str), parse_constant=lambda _: None)
    write_text(
        folder / "settings.json", json.dumps({"format_version": FORMAT_VERSION} | plain, indent=2) + "\n"
    )


def _tables(
    analysis: Analysis,
    decoration: figures.Decoration,
    enrichment: pd.DataFrame | None,
    terms: dict[int, list[str]],
) -> dict[str, pd.DataFrame]:
    members, summary, columns = analysis.members(), analysis.clusters(), analysis.columns
    if decoration.descriptions is not None:
        members["description"] = [decoration.descriptions[row] for row in analysis.rows.order]
        summary["description"] = [decoration.descriptions[row] for row in analysis.representatives]
    by_column = pd.DataFrame({"id": analysis.values.columns[columns.order]})
    if columns.labels is not None:
        by_column["cluster"] = columns.labels[columns.order] + 1
    tables = {"clusters": members, "summary": summary, "columns": by_column, "excluded": analysis.excluded}
    if enrichment is not None:
        summary["top_term"] = [terms.get(label, [""])[0] for label in range(len(summary))]
        tables["enrichment"] = enrichment.round(3)
    return tables


def _write_trees(folder: Path, analysis: Analysis, inputs: Inputs, decoration: figures.Decoration) -> None:
    rows, columns, values = analysis.rows, analysis.columns, analysis.values
    for name, axis, names in (("rows", rows, values.index), ("columns", columns, values.columns)):
        if axis.tree is not None:
            io.write_newick(folder / f"{name}.nwk", axis.tree, list(names))
    # Bio.Cluster and Cluster 3.0 read no file that refers to trees, so they get the PCL.
    for name, row_tree, column_tree in (("cdt", rows.tree, columns.tree), ("pcl", None, None)):
        # Without a tree to order it, an axis goes in as drawn.
        i = rows.order if row_tree is None else np.arange(len(rows.order))
        j = columns.order if column_tree is None else np.arange(len(columns.order))
        io.write_cdt(
            folder / f"clustered.{name}",
            values.iloc[i, j],
            row_tree=row_tree,
            column_tree=column_tree,
            descriptions=decoration.descriptions and [decoration.descriptions[row] for row in i.tolist()],
            row_weights=None if inputs.rows.weights is None else inputs.rows.weights[rows.kept[i]],
            column_weights=None
            if inputs.columns.weights is None
            else inputs.columns.weights[columns.kept[j]],
        )
    save_clustering(folder / "clustering.npz", analysis.clustering)
