"""Judge a paper's claims, and draw its figures, from the tables of its experiments."""

import json
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import pandas as pd

from hcbench.io.atomic import write_text
from hcbench.plots.style import save_figure
from hcbench.study.papers.base import Paper
from hcbench.study.papers.experiments import load_paper
from hcbench.study.papers.verdicts import MissingTable, judge
from hcbench.study.planning.plan import Study
from hcbench.study.store.provenance import provenance
from hcbench.study.store.records import read_json
from hcbench.study.store.stamps import Made
from hcbench.study.store.tables import read_table, write_table


def judge_job(study: Study, key: str, log: IO[str], afresh: bool) -> Made:
    folder = Path(study.paths.paper(key))
    write_chapter(load_paper(key), folder, study.config["paper_size"] == "full")
    chapter = read_json(study.paths.chapter(key))
    names = ["chapter.json", "claims.parquet", *chapter["figures"], *chapter["summaries"]]
    return Made({}, [str(folder / name) for name in names])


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
    }
    write_text(folder / "chapter.json", json.dumps(chapter, indent=1))
    return claims
