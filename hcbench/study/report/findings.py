"""The small tables, figures and pages that let a visitor see the findings without running anything."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import IO

from hcbench.io.atomic import write_text
from hcbench.study.planning.plan import Study
from hcbench.study.report import chapters, guide, summary
from hcbench.study.report.blocks import Block, Heading, Image, Table
from hcbench.study.report.markdown import fill_in, markdown
from hcbench.study.report.results import Results
from hcbench.study.report.speed import tables_for_manual
from hcbench.study.store.stamps import Made
from hcbench.study.store.tables import read_table

_TABLES = ("runs", "scores", "claims", "speed", "speed_targets")
_FIGURES_A_PAPER = 1


def write_findings(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    paths, results = study.paths, Results.read(study)
    root, folder, claims = Path(paths.root), Path(paths.findings), read_table(paths.claims_table)
    folder.mkdir(exist_ok=True)
    for name in _TABLES:
        if (table := root / "tables" / f"{name}.parquet").exists():
            shutil.copy(table, folder)

    links = []
    for key in study.config["papers"]:
        chapter = chapters.of_paper(Path(paths.paper(key)))
        unshown = [block for block in chapter.blocks if isinstance(block, Image)][_FIGURES_A_PAPER:]
        blocks = [
            _copied(block, folder, key)
            for block in chapter.blocks
            if not any(block is other for other in unshown)
        ]
        write_text(folder / f"{key}.md", markdown([Heading(chapter.title)], 1) + "\n" + markdown(blocks))
        links.append(
            f"- [{chapter.title}]({key}.md): {summary.count_verdicts(claims[claims['paper'] == key])}\n"
        )

    figures = [
        block for section in chapters.of_figures(results, Path(paths.figures)) for block in section.blocks
    ]
    shown = [
        block
        for block in figures
        if isinstance(block, Image) and block.path.stem in ("quality_time", "scores_adjusted_rand")
    ]
    origin = Table(chapters.origins(results), "The code, machine and packages behind these runs.")
    opening = (
        "# Findings\n\nWritten by `snakemake --cores all findings --configfile "
        "config/paper.yaml`, which also makes "
        "the full report. The Parquet files here are its [tables](../../docs/study.md#result-tables).\n"
    )
    parts = [
        opening,
        markdown(summary.section(results, claims).blocks),
        "## Claims and their verdicts\n\n" + "".join(links),
        markdown([Heading("Scores"), *(_copied(block, folder, "study") for block in shown), origin]),
    ]
    write_text(folder / "README.md", "\n".join(parts))
    _renew_manual(results, root)
    return Made({})


def _copied(block: Block, folder: Path, prefix: str) -> Block:
    if not isinstance(block, Image):
        return block
    name = f"{prefix}_{block.path.name}"
    shutil.copy(block.path, folder / name)
    return replace(block, path=Path(name))


def _renew_manual(results: Results, root: Path) -> None:
    """Two pages of the manual quote the results. They are there only in a checkout."""
    choosing, speed = (root.parent / "docs" / name for name in ("choosing.md", "speed.md"))
    if choosing.exists():
        fill_in(choosing, markdown(guide.section(results, root).blocks))
    if speed.exists() and (root / "tables" / "speed.parquet").exists():
        fill_in(speed, tables_for_manual(root))
