"""The small tables, figures and pages that let a visitor see the findings without running anything."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import IO

import pandas as pd
import PIL.Image
import pyarrow as pa
import pyarrow.parquet as pq

from hcbench.io.atomic import atomic_path, write_text
from hcbench.study.planning.plan import Study
from hcbench.study.report import chapters, comparison, guide, leaderboards, speed
from hcbench.study.report.blocks import Block, Heading, Image, Section, Text
from hcbench.study.report.figures import stored_figures
from hcbench.study.report.markdown import fill_in, markdown
from hcbench.study.report.results import REAL, Results
from hcbench.study.store.stamps import Made
from hcbench.study.store.tables import read_table

_TABLES = ("runs", "scores", "claims", "speed", "speed_targets")
_OPENING = (
    "# Findings\n\nWritten by `snakemake findings`, beside the full report, in which the tables sort and "
    "each data set opens. The Parquet files here are the study's "
    "[tables](../../docs/study.md#result-tables), and [Comparing methods](../../docs/comparing.md) explains "
    "the statistics.\n"
)


def write_findings(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    paths, results = study.paths, Results.read(study)
    root, folder, papers = Path(paths.root), Path(paths.findings), study.config["papers"]
    folder.mkdir(exist_ok=True)
    for stale in (path for prefix in ("study", *papers) for path in folder.glob(f"{prefix}_*.png")):
        stale.unlink()
    tables = (root / "tables" / f"{name}.parquet" for name in _TABLES)
    written = [_small_table(table, folder / table.name) for table in tables if table.exists()]

    def copied(image: Image, name: str) -> Image:
        written.append(_small_image(image.path, folder / name))
        return replace(image, path=Path(name))

    stored = stored_figures(study)
    figures = {
        stem: copied(image, f"study_{stem}.png")
        for stem, image in stored.items()
        if stem.startswith("quality_")
    }
    maps = [image for stem, image in stored.items() if stem.startswith("heatmap_")]
    sections = [
        leaderboards.section(results, figures),
        comparison.halves(results),
        comparison.published(results),
        comparison.approximations(results),
        Section("A heat map", [copied(image, "heatmap.png") for image in maps[:1]]),
        *([chapters.of_claims(read_table(paths.claims_table))] if papers else []),
    ]
    pages, links = {}, ""
    for key in papers:
        chapter = chapters.of_paper(Path(paths.paper(key)))
        images = [block for block in chapter.blocks if isinstance(block, Image)]
        blocks: list[Block] = [block for block in chapter.blocks if not isinstance(block, Image)]
        blocks += [copied(image, f"{key}_{image.path.name}") for image in images[:1]]
        pages[f"{key}.md"] = _chapters([Section(chapter.title, blocks)], 1)
        links += f"- [{chapter.title}]({key}.md)\n"
    kept = folder / "speed.parquet"  # this run's timings, or else the last that were taken
    if (timings := read_table(kept) if kept.exists() else None) is not None:
        pages["speed.md"] = _chapters([Section("Every timing", [speed.times(timings)])], 1)
    closing = Section("Methods and origin", [chapters.methods(results), chapters.origins(results)])
    pages["README.md"] = "\n".join(filter(None, [_OPENING, _chapters(sections), links, _chapters([closing])]))
    for name, text in pages.items():
        write_text(folder / name, text)
        written.append(folder / name)
    return Made({}, [str(path) for path in (*written, *_renew_manual(results, timings, root.parent))])


def _chapters(sections: Iterable[Section], level: int = 2) -> str:
    return "\n".join(
        markdown([Heading(section.title)], level) + "\n" + markdown(section.blocks, level + 1)
        for section in sections
        if section.blocks
    )


def _small_table(source: Path, target: Path) -> Path:
    """The large tables keep seven digits, which halves them."""
    table = pq.read_table(source)
    if source.stem in ("runs", "scores"):
        fields = [
            field.with_type(pa.float32()) if field.type == pa.float64() else field for field in table.schema
        ]
        table = table.cast(pa.schema(fields, table.schema.metadata))
    with atomic_path(target) as temporary:
        pq.write_table(table, temporary, compression="zstd", compression_level=15)
    return target


def _small_image(source: Path, target: Path) -> Path:
    with PIL.Image.open(source) as image, atomic_path(target) as temporary:
        image.convert("RGB").quantize().save(temporary, "png")
    return target


def _renew_manual(results: Results, timings: pd.DataFrame | None, checkout: Path) -> list[Path]:
    """Three pages of a checkout quote the results."""
    note = Text(
        "Scores are means in which each study counts once, and 1 is perfect. "
        "A lead is clear if a paired test over studies parts the leader from every other method."
    )
    quoted: dict[str, list[Block]] = {
        "README.md": [leaderboards.overview(results, REAL), note],
        "docs/choosing.md": guide.section(results, timings).blocks,
        **({} if timings is None else {"docs/speed.md": [speed.ratios(timings)]}),
    }
    return [path for name, blocks in quoted.items() for path in fill_in(checkout / name, markdown(blocks))]
