"""Put the chapters into one HTML file that needs nothing beside it."""

import base64
import math
import re
from pathlib import Path
from typing import IO, Any

import jinja2
import pandas as pd

from hcbench.io.atomic import write_text
from hcbench.study.planning.plan import Study
from hcbench.study.report import chapters, comparison, guide, summary
from hcbench.study.report.blocks import Section, cell_text
from hcbench.study.report.results import Results
from hcbench.study.store.stamps import Made
from hcbench.study.store.tables import read_table

_MOST_ROWS = 3000


def write_report(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    paths, results = study.paths, Results.read(study)
    claims = read_table(paths.claims_table) if study.config["papers"] else None
    sections = [
        summary.section(results, claims),
        guide.section(results, Path(paths.root)),
        *chapters.of_figures(results, Path(paths.figures)),
        comparison.section(
            results.runs, results.scores, study.reference, Path(paths.root, "figures", "comparison")
        ),
        *(chapters.of_paper(Path(paths.paper(key))) for key in study.config["papers"]),
    ]
    if Path(paths.root, "tables", "speed.parquet").exists():
        from hcbench.study.report.speed import chapter

        sections.append(chapter(Path(paths.root)))
    sections.append(chapters.of_runs(study, results))
    write_text(paths.report, render([section for section in sections if section.blocks]))
    return Made({}, [paths.report])


def render(sections: list[Section]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters.update(
        kind=lambda block: type(block).__name__, embedded=_embedded, anchor=_anchor, cells=_cells
    )
    return environment.get_template("page.html").render(sections=sections, most_rows=_MOST_ROWS)


def _embedded(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(path).read_bytes()).decode()


def _anchor(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower()).strip("-")


def _cells(frame: pd.DataFrame) -> list[list[tuple[str, float | None]]]:
    """Each cell's text, and its value if it sorts as a number."""
    columns = [map(_cell, column.tolist()) for _, column in frame.head(_MOST_ROWS).items()]
    return [list(row) for row in zip(*columns, strict=True)]


def _cell(value: Any) -> tuple[str, float | None]:
    is_number = type(value) in (int, float) and math.isfinite(value)
    return cell_text(value), value if is_number else None
