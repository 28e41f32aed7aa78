"""The chapters on the papers, and on the runs themselves."""

import json
from pathlib import Path

import pandas as pd

from hcbench.study.papers import OURS
from hcbench.study.papers.verdicts import RULE, claims_view, count_verdicts, notes, verdicts_by_evidence
from hcbench.study.report.blocks import Block, Bullets, Heading, Image, Section, Table, Text, counted
from hcbench.study.report.results import Results
from hcbench.study.store.records import read_json
from hcbench.study.store.stamps import content_of
from hcbench.study.store.tables import read_table


def of_claims(claims: pd.DataFrame) -> Section:
    is_ours = claims["paper"].isin(OURS)
    blocks: list[Block] = [Text(RULE)]
    if not is_ours.all():
        caption = f"The papers' {counted(int((~is_ours).sum()), 'claim')}, by what our verdict rests on."
        blocks.append(Table(verdicts_by_evidence(claims[~is_ours]), caption))
    if is_ours.any():
        blocks.append(
            Text(f"Apart from these, the targets for our own methods: {count_verdicts(claims[is_ours])}.")
        )
    return Section("Do the papers' claims hold?", blocks)


def of_paper(folder: Path) -> Section:
    chapter, claims = read_json(str(folder / "chapter.json")), read_table(folder / "claims.parquet")
    blocks: list[Block] = [Text(chapter["citation"]), Text(chapter["introduction"])]
    if not chapter["full"]:
        blocks.append(Text("This is a quick run on tiny data: its verdicts say nothing about the paper."))
    if chapter["left_out"]:
        blocks.append(Bullets([f"{name} was left out: {why}" for name, why in chapter["left_out"].items()]))
    if claims["paper"].isin(OURS).all():
        blocks += [Heading("Targets"), Table(claims_view(claims), f"{count_verdicts(claims)}.")]
    else:
        counts = Table(verdicts_by_evidence(claims), "The verdicts, by what they rest on.")
        blocks += [Heading("Claims"), counts, Table(claims_view(claims), RULE)]
    if remarks := notes(claims):
        blocks += [Heading("Notes"), *map(Text, remarks)]
    blocks.append(Heading("Tables and figures"))
    blocks += [Table(read_table(folder / path), caption) for path, caption in chapter["summaries"].items()]
    blocks += [Image(folder / path, caption) for path, caption in chapter["figures"].items()]
    return Section(chapter["title"], blocks)


def origins(results: Results) -> Table:
    groups = results.tried.groupby(["revision", "cpu"])
    frame = groups.agg(versions=("versions", _every_version), runs=("seed", "size")).reset_index()
    return Table(frame, "The code, machine and packages behind the runs.")


def _every_version(versions: pd.Series) -> str:
    pairs = (pair for text in versions.unique() for pair in json.loads(text).items())
    return ", ".join(map(" ".join, dict.fromkeys(pairs)))


def methods(results: Results) -> Table:
    rows = [
        {
            "Method": results.titles[name],
            "What it does": results.description(name),
            "Name in the config": name,
            "Settings": ", ".join(f"{key}={value}" for key, value in variant.params.items()),
        }
        for name, variant in results.variants.items()
    ]
    return Table(pd.DataFrame(rows))


def of_runs(results: Results) -> Section:
    study, runs = results.study, results.runs
    blocks: list[Block] = [Heading("Methods"), methods(results), Heading("Scores")]
    metrics = [study.metrics[name] for name in results.matrices]
    blocks.append(
        Bullets([": ".join(filter(None, [each.title, each.description])) + "." for each in metrics])
    )
    if len(results.failures):
        caption = "Each counts as the worst score and the longest time. Set retry_failed to run them again."
        columns = ["dataset", "variant", "seed", "status", "message"]
        blocks += [Heading("Failed runs"), Table(results.failures[columns], caption)]
    skipped = runs[runs["status"] == "skipped"].groupby(["variant", "family", "message"], sort=False).size()
    if len(skipped):
        blocks += [
            Heading("Skipped runs"),
            Table(skipped.reset_index(name="runs").rename(columns={"family": "data"})),
        ]
    citations = [
        facts.get("citation")
        for entry in study.entries
        for seeds in content_of(study.paths.stamp("data", entry))["facts"].values()
        for facts in seeds.values()
    ]
    blocks += [
        Heading("Origin"),
        origins(results),
        Bullets([text for text in dict.fromkeys(citations) if text]),
    ]
    return Section("Methods, scores and sources", blocks)
