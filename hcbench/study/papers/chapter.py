"""Run a paper's experiments into a folder, then judge its claims and draw its figures from the tables."""

import importlib
import json
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from hcbench.datasets import Unavailable
from hcbench.io.atomic import write_text
from hcbench.plots.style import save_figure
from hcbench.study.claims import MissingTable, judge
from hcbench.study.papers.base import Context, Paper
from hcbench.study.provenance import provenance
from hcbench.study.records import read_if_whole
from hcbench.study.tables import read_table, write_table


def load_paper(key: str) -> Paper:
    return importlib.import_module(f"hcbench.study.papers.{key}").PAPER


def run_experiments(
    paper: Paper, context: Context, folder: Path, only: Collection[str] = (), code: str | None = None
) -> None:
    """Write each experiment's tables under ``tables/``, and a record of it under ``experiments/``.

    An experiment that finished under the same fingerprint of the ``code`` is not repeated.
    """
    for experiment in paper.experiments:
        path = folder / "experiments" / f"{experiment.name}.json"
        if (only and experiment.name not in only) or (code and _is_finished(path, code)):
            continue
        start = time.perf_counter()
        record: dict[str, Any] = {"tables": [], "left_out": "", "code": code}
        try:
            for name, table in experiment.run(context).items():
                write_table(table, folder / "tables" / f"{name}.parquet", provenance())
                record["tables"].append(name)
        except Unavailable as error:
            record["left_out"] = str(error)
        record["seconds"] = time.perf_counter() - start
        write_text(path, json.dumps(record))
        outcome = f"left out: {record['left_out']}" if record["left_out"] else f"{record['seconds']:.1f} s"
        print(f"{paper.key}: {experiment.name}: {outcome}", flush=True)


def _is_finished(path: Path, code: str) -> bool:
    record = read_if_whole(str(path))
    if not record or record["code"] != code or record["left_out"]:
        return False
    return all((path.parents[1] / "tables" / f"{name}.parquet").exists() for name in record["tables"])


class _StoredTables(dict[str, pd.DataFrame]):
    """The tables in a folder. One may be missing only if an experiment was left out."""

    def __init__(self, paper: Paper, folder: Path) -> None:
        self.left_out: dict[str, str] = {}
        for experiment in paper.experiments:
            path = folder / "experiments" / f"{experiment.name}.json"
            record: Any = (
                json.loads(path.read_text()) if path.exists() else {"tables": [], "left_out": "not run"}
            )
            self.update(
                {name: read_table(folder / "tables" / f"{name}.parquet") for name in record["tables"]}
            )
            if record["left_out"]:
                self.left_out[experiment.name] = record["left_out"]

    def __missing__(self, name: str) -> pd.DataFrame:
        if not self.left_out:
            raise KeyError(name)
        raise MissingTable("; ".join(dict.fromkeys(self.left_out.values())))


def write_chapter(paper: Paper, folder: Path, full: bool) -> pd.DataFrame:
    """Write the claims, figures and summaries, and chapter.json, which lists them. Returns the claims."""
    tables = _StoredTables(paper, folder)
    claims = pd.DataFrame([{"paper": paper.key, **judge(claim, tables)} for claim in paper.claims])
    write_table(claims, folder / "claims.parquet", provenance())
    figures, summaries = {}, {}
    for plot in paper.plots:
        with suppress(MissingTable):
            save_figure(plot.draw(tables), folder / "figures" / f"{plot.name}.png")
            figures[f"figures/{plot.name}.png"] = plot.caption
    for index, summary in enumerate(paper.summaries):
        with suppress(MissingTable):
            write_table(summary.make(tables), folder / "summaries" / f"{index}.parquet")
            summaries[f"summaries/{index}.parquet"] = summary.caption
    chapter = {
        "title": paper.title,
        "citation": paper.citation,
        "introduction": paper.introduction,
        "full": full,
        "tables": list(tables),
        "figures": figures,
        "summaries": summaries,
        "left_out": tables.left_out,
        "lacking": [step.datasets for step in paper.experiments if step.name in tables.left_out],
    }
    write_text(folder / "chapter.json", json.dumps(chapter, indent=1))
    return claims
