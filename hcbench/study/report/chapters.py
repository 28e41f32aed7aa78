"""The chapters that show figures, a paper, and the runs themselves."""

import json
from pathlib import Path

import pandas as pd

from hcbench.study.planning.plan import Study
from hcbench.study.report.blocks import Block, Bullets, Heading, Image, Section, Table, Text
from hcbench.study.report.results import Results
from hcbench.study.report.summary import count_verdicts
from hcbench.study.store.records import read_json
from hcbench.study.store.stamps import content_of
from hcbench.study.store.tables import read_table


def of_figures(results: Results, folder: Path) -> list[Section]:
    captions = read_json(str(folder / "captions.json"))
    images = {name: Image(folder / f"{name}.png", caption) for name, caption in captions.items()}
    scores: list[Block] = [image for name, image in images.items() if name.startswith("scores_")]
    if "quality_time" in images:
        scores.insert(0, images["quality_time"])
    if len(results.scores):
        scores.append(
            Table(
                _means(results),
                "Every score as the mean over the seeds that finished, which the column ok counts.",
            )
        )
    pictures: list[Block] = [
        image for name, image in images.items() if name.startswith(("orders_", "heatmap_"))
    ]
    return [Section("Scores", scores), Section("Heat maps", pictures)]


def _means(results: Results) -> pd.DataFrame:
    keys = ["dataset", "variant"]
    runs = results.runs[results.runs["status"] != "skipped"]
    groups = runs.assign(ok=runs["status"] == "ok", failed=runs["status"] != "ok").groupby(keys, sort=False)
    counts = groups.agg(ok=("ok", "sum"), failed=("failed", "sum"), seconds=("seconds", "mean"))
    means = results.scores.groupby([*keys, "metric"])["value"].mean().unstack()[results.metrics]
    return counts.join(means).reset_index()


def of_paper(folder: Path) -> Section:
    chapter, claims = read_json(str(folder / "chapter.json")), read_table(folder / "claims.parquet")
    blocks: list[Block] = [Text(chapter["citation"]), Text(chapter["introduction"])]
    if not chapter["full"]:
        blocks.append(Text("This is a quick run on tiny data: its verdicts say nothing about the paper."))
    if chapter["left_out"]:
        blocks.append(Bullets([f"{name} was left out: {why}" for name, why in chapter["left_out"].items()]))
    caption = (
        f"{count_verdicts(claims)}. A claim is reproduced if our mean misses the published value by at most "
        "the tolerance, and partly if by at most twice that, or if its 95% interval "
        "comes within the tolerance."
    )
    blocks += [Heading("Claims"), Table(claims_view(claims), caption)]
    notes = [f"Claim {row.Index + 1}. {note}" for row in claims.itertuples() if (note := _note(row))]
    blocks += [Heading("Notes on the claims"), *map(Text, notes)] if notes else []
    blocks.append(Heading("Tables and figures"))
    blocks += [Table(read_table(folder / path), caption) for path, caption in chapter["summaries"].items()]
    blocks += [Image(folder / path, caption) for path, caption in chapter["figures"].items()]
    return Section(chapter["title"], blocks)


def claims_view(claims: pd.DataFrame) -> pd.DataFrame:
    signs = claims["sense"].map({"near": "", "at least": "\u2265 ", "at most": "\u2264 "})
    intervals = [f"{row.low:.3g} to {row.high:.3g}" if row.n > 1 else "" for row in claims.itertuples()]
    published = [
        f"{sign}{value:.4g}" if pd.notna(value) else ""
        for sign, value in zip(signs, claims["published"], strict=True)
    ]
    return pd.DataFrame(
        {
            "no.": range(1, len(claims) + 1),
            "claim": claims["claim"] + " (" + claims["where"] + ")",
            "published": published,
            "tolerance": claims["tolerance"].where(claims["n"] > 0),
            "ours": claims["measured"],
            "95% interval": intervals,
            "verdict": claims["verdict"],
        }
    )


def _note(claim: pd.Series) -> str:
    parts = [
        claim.reason and f"Not testable: {claim.reason}",
        claim.stand_in and f"Stand-in: {claim.stand_in}",
        claim.comment,
    ]
    return " ".join(f"{part.rstrip('.')}." for part in parts if part)


def origins(results: Results) -> pd.DataFrame:
    """How many runs each revision, processor and set of packages made."""
    made = results.runs[results.runs["status"] != "skipped"]
    groups = made.groupby(["revision", "cpu"])
    return groups.agg(versions=("versions", _every_version), runs=("seed", "size")).reset_index()


def _every_version(versions: pd.Series) -> str:
    pairs = (pair for text in versions.unique() for pair in json.loads(text).items())
    return ", ".join(map(" ".join, dict.fromkeys(pairs)))


def of_runs(study: Study, results: Results) -> Section:
    runs = results.runs
    skipped = runs[runs["status"] == "skipped"].groupby(["variant", "family", "message"], sort=False).size()
    citations = {
        entry: next(iter(content_of(study.paths.stamp("data", entry))["facts"][data.name].values())).get(
            "citation"
        )
        for entry, (data, *_) in study.entries.items()
    }
    variants = runs.drop_duplicates("variant")[["variant", "method", "params", "ordered", "threads"]]
    columns = ["dataset", "variant", "seed", "status", "seconds", "peak_mb", "message"]
    blocks: list[Block] = [
        Table(
            variants,
            "The variants. Unless set here, the metric and the number of clusters are the data set's.",
        ),
        Table(runs[columns], "Every run. Times cover the call alone, without start-up or compilation."),
    ]
    if len(skipped):
        blocks.append(Table(skipped.reset_index(name="runs"), "Why runs were skipped."))
    blocks += [
        Table(origins(results), "The code, machine and packages behind the runs."),
        Heading("Data"),
        Bullets([f"{entry}: {citation}" for entry, citation in citations.items() if citation]),
    ]
    return Section("Runs and provenance", blocks)
