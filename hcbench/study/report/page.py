"""Put the chapters into one HTML file that needs nothing beside it."""

import base64
import re
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

import jinja2

from hcbench.io.atomic import write_text
from hcbench.study.planning.plan import Study
from hcbench.study.report import chapters, comparison, guide, history, leaderboards, speed, viewer
from hcbench.study.report.blocks import Panel, Section, shown_columns
from hcbench.study.report.figures import stored_figures
from hcbench.study.report.results import TASKS, Results
from hcbench.study.store.records import read_json
from hcbench.study.store.stamps import Made
from hcbench.study.store.tables import read_table

_MOST_ROWS = 3000


def write_report(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    paths, results, figures = study.paths, Results.read(study), stored_figures(study)
    pictures = [image for name, image in figures.items() if name.startswith(("orders_", "heatmap_"))]
    sections = [
        leaderboards.section(results, figures),
        guide.section(results, speed.stored_timings(Path(paths.root))),
        viewer.section(results),
        comparison.halves(results),
        comparison.against_reference(results, figures),
        comparison.published(results),
        comparison.approximations(results),
        Section("Heat maps", [*pictures]),
        *([chapters.of_claims(read_table(paths.claims_table))] if study.config["papers"] else []),
        *(chapters.of_paper(Path(paths.paper(key))) for key in study.config["papers"]),
        speed.chapter(Path(paths.root)),
        history.chapter(study),
        chapters.of_runs(results),
    ]
    ranked = {block.metric for block in sections[0].blocks if isinstance(block, Panel)}
    page = render(
        sections,
        tasks=[(task, TASKS[task]) for task in results.tasks],
        metrics=[(name, metric.title) for name, metric in study.metrics.items() if name in ranked],
        views=read_json(f"{paths.figures}/views.json"),
    )
    write_text(paths.report, page)
    return Made({}, [paths.report])


def render(
    sections: list[Section],
    tasks: Iterable[tuple[str, str]] = (),
    metrics: Iterable[tuple[str, str]] = (),
    views: dict[str, Any] | None = None,
) -> str:
    """``tasks`` and ``metrics`` are the names and titles that a reader can choose from."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(
        kind=lambda block: type(block).__name__,
        embedded=_embedded,
        anchor=_anchor,
        columns=lambda frame: shown_columns(frame.head(_MOST_ROWS)),
    )
    return environment.get_template("page.html").render(
        sections=[section for section in sections if section.blocks],
        tasks=list(tasks),
        metrics=list(metrics),
        views=views or {},
        most_rows=_MOST_ROWS,
    )


def _embedded(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(path).read_bytes()).decode()


def _anchor(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower()).strip("-")
