"""The report's opening: what was found, and what is missing. Every figure in it is computed."""

import pandas as pd

from hcbench.study.papers import OURS
from hcbench.study.papers.verdicts import VERDICTS
from hcbench.study.planning.metric_table import METRICS, RELATIVE
from hcbench.study.report.blocks import Block, Bullets, Heading, Section, Table, Text
from hcbench.study.report.results import Results

NEAR_BEST = 0.02


def section(results: Results, claims: pd.DataFrame | None) -> Section:
    runs = results.runs
    finished, skipped = ((runs["status"] == status).sum() for status in ("ok", "skipped"))
    blocks: list[Block] = [
        Text(
            f"{runs['variant'].nunique():,} variants on {runs['dataset'].nunique():,} data sets: "
            f"{finished:,} runs finished, {len(results.failures):,} failed and {skipped:,} were skipped."
        ),
        Bullets([_standing(results, family) for family in results.all_standings] + _verdicts(claims)),
    ]
    unavailable = runs[runs["message"].str.startswith("the data set is unavailable")].drop_duplicates(
        "dataset"
    )
    if len(unavailable):
        reasons = [f"{row.dataset}: {row.message}" for row in unavailable.itertuples()]
        blocks += [Heading("Data sets left out"), Bullets(reasons), Text("A later run takes them up.")]
    if len(results.failures):
        caption = "A variant is not ranked where one of its runs failed. Set retry_failed to run these again."
        columns = ["dataset", "variant", "seed", "status", "message"]
        blocks += [Heading("Failed runs"), Table(results.failures[columns], caption)]
    return Section("What was found", blocks)


def seconds_text(seconds: float) -> str:
    return (
        f"{seconds * 1000:.2g} ms"
        if seconds < 0.0995
        else f"{seconds:.2g} s"
        if seconds < 99
        else f"{seconds:,.0f} s"
    )


def _standing(results: Results, family: str) -> str:
    table = results.all_standings[family]
    settings = results.runs.loc[results.runs["family"] == family, "dataset"].nunique()
    where = family if settings == 1 else f"{family} (mean of {settings} settings)"
    metric = table.attrs["metric"]
    score = METRICS[metric].name_in_text
    if metric in RELATIVE and not (is_exact := table["quality"] == 1).all():
        table, score = (
            table[~is_exact],
            f"{score} against exact average linkage, leaving aside those that equal it",
        )
    best = table["quality"].iloc[0]
    leaders = table.index[(table["quality"] - best).abs() < 5e-4].tolist()
    names = ", ".join(leaders[:3]) + (f" and {len(leaders) - 3} more" if len(leaders) > 3 else "")
    text = f"{where}, by {score}: the best is {best:.3f}, from {names}."
    quickest = table.loc[(table["quality"] - best).abs() <= NEAR_BEST, "seconds"].idxmin()
    if quickest not in leaders:
        seconds = seconds_text(table.at[quickest, "seconds"])
        text += f" The quickest within {NEAR_BEST} of that is {quickest}, at {seconds} a run."
    return text + (
        f" The median of {len(table)} variants is {table['quality'].median():.3f}." if len(table) > 1 else ""
    )


def count_verdicts(claims: pd.DataFrame) -> str:
    counts = claims["verdict"].value_counts()
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if verdict in counts)


def _verdicts(claims: pd.DataFrame | None) -> list[str]:
    if claims is None:
        return []
    ours = claims["paper"].isin(OURS)
    groups = {"claims of the papers": claims[~ours], "targets for hcbench's own methods": claims[ours]}
    return [
        f"Of {len(group)} {what}: {count_verdicts(group)}." for what, group in groups.items() if len(group)
    ]
