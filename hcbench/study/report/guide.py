"""The chapter "Which method should I use?". Advice is computed, and left out without evidence."""

import json
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from hcbench.study.planning.metric_table import METRICS, RELATIVE
from hcbench.study.report.blocks import Block, Bullets, Heading, Section, Text
from hcbench.study.report.results import Results
from hcbench.study.report.summary import NEAR_BEST, seconds_text
from hcbench.study.store.records import read_if_whole
from hcbench.study.store.tables import read_table

# Data sets are graded by the median variant's adjusted Rand, which no single method decides.
_OVERLAP = {
    "Well separated clusters": (0.8, 1.01),
    "Overlapping clusters": (0.3, 0.8),
    "Heavy noise": (-1.0, 0.3),
}


def section(results: Results, root: Path) -> Section:
    topics = {
        "By size": [*_exact_tree(results), *_beyond_exact(root), *_leaf_order(results)],
        "With missing values": list(_gaps(results)),
        "By noise, with the number of clusters known": [*_by_overlap(results), *_tumours(root)],
        "With the number of clusters unknown": list(_count_unknown(results)),
    }
    blocks: list[Block] = []
    for title, lines in topics.items():
        blocks += [Heading(title), Bullets(lines)] if lines else []
    note = Text(
        "Names are the config's variants. Times are single runs; scores are means over seeds and data sets."
    )
    return Section("Which method should I use?", [note, *blocks] if blocks else [])


def _entry(table: pd.DataFrame, variant: object) -> str:
    return f"{variant} ({table.at[variant, 'quality']:.3f}, {seconds_text(table.at[variant, 'seconds'])})"


def _advice(table: pd.DataFrame) -> str:
    """The best variant of some standings, and a much quicker one that is nearly as good."""
    best = table.index[0]
    near = table[(table["quality"] - table.at[best, "quality"]).abs() <= NEAR_BEST]
    quickest = near["seconds"].idxmin()
    text = (
        f"{_entry(table, best)} leads {len(table)} variants by {METRICS[table.attrs['metric']].name_in_text}"
    )
    if near.at[quickest, "seconds"] < table.at[best, "seconds"] / 2:
        text += f"; {_entry(table, quickest)} is the quickest within {NEAR_BEST} of it"
    return f"{text}. The median is {table['quality'].median():.3f}."


def _argument(runs: pd.DataFrame, name: str) -> pd.Series:
    return runs["arguments"].map(lambda text: json.loads(text or "{}").get(name))


def _exact_tree(results: Results) -> Iterator[str]:
    runs = results.runs[results.runs["status"] == "ok"]
    average = runs[_argument(runs, "method").fillna("average") == "average"]
    largest = average[average["rows"] == average["rows"].max()]
    ours, theirs = (largest[largest["method"] == name] for name in ("linkage", "scipy_linkage"))
    if len(ours) and len(theirs):
        seconds = [seconds_text(rows.groupby("variant")["seconds"].median().min()) for rows in (ours, theirs)]
        yield (
            "Use exact linkage while it is quick enough. Average linkage of "
            f"{largest['rows'].iloc[0]:,} rows "
            f"takes {seconds[0]}, and SciPy's {seconds[1]}."
        )


def _chapter_table(root: Path, paper: str, name: str) -> pd.DataFrame | None:
    """A table of a paper's experiments, if they were run at full size."""
    folder = root / "papers" / paper
    chapter = read_if_whole(str(folder / "chapter.json"))
    is_there = chapter and chapter["full"] and name in chapter["tables"]
    return read_table(folder / "tables" / f"{name}.parquet") if is_there else None


def _beyond_exact(root: Path) -> Iterator[str]:
    sizes, million = (_chapter_table(root, "fast_linkage", name) for name in ("sizes", "million"))
    if sizes is None or million is None:
        return
    seconds, jdr = (sizes.pivot(index="rows", columns="method", values=name) for name in ("seconds", "jdr"))
    exact, fast, largest = seconds["exact linkage"], seconds["fast_linkage"], seconds.index.max()
    if len(paying := seconds.index[exact >= 2 * fast]):
        yield (
            f"From {paying.min():,} rows of 50 columns, fast_linkage takes at most half "
            "the time of exact linkage. "
            f"At {largest:,} rows it takes {seconds_text(fast[largest])} against "
            f"{seconds_text(exact[largest])}, "
            f"with a joining distance ratio of {jdr.at[largest, 'fast_linkage']:.3f}."
        )
    most = million.loc[million["rows"].idxmax()]
    yield (
        f"For {most['rows']:,.0f} rows, use fast_linkage: {seconds_text(most['seconds'])} and "
        f"{most['process_peak_mb'] / 1000:.1f} GB."
    )


def _leaf_order(results: Results) -> Iterator[str]:
    runs = results.runs[results.runs["status"] == "ok"]
    runs = runs[(runs["method"] == "linkage") & _argument(runs, "method").isna()]
    ordered = runs[runs["ordered"]]
    if ordered.empty:
        return
    largest = runs[runs["dataset"] == ordered.at[ordered["rows"].idxmax(), "dataset"]]
    table = results.standings(largest, "order_cost")
    if len(table) > 1:
        best, plain = table.iloc[0], table.iloc[-1]
        yield (
            f"For a heat map, order the leaves. On {largest['dataset'].iloc[0]} "
            f"({largest['rows'].iloc[0]:,} rows) "
            f"{best.name} takes {seconds_text(best['seconds'])}, and its adjacent rows are "
            f"{1 - best['quality'] / plain['quality']:.0%} closer than those of {plain.name}."
        )


def _gaps(results: Results) -> Iterator[str]:
    runs = results.runs[results.runs["has_gaps"] & (results.runs["status"] != "skipped")]
    as_they_are = runs[~runs["imputed"] & (runs["status"] == "ok")]
    if len(as_they_are):
        yield (
            "These methods take gaps as they are: "
            f"{', '.join(as_they_are['method'].unique())}. For the others, impute first."
        )
    for family, rows in runs.groupby("family", sort=False):
        table = results.standings(rows)
        if len(table) > 1 and table.attrs["metric"] in RELATIVE:
            imputed = results.standings(rows[rows["imputed"] & (rows["method"] == "scipy_linkage")])
            if len(imputed):
                yield (
                    f"Imputing changes the tree. On {family}, average linkage of imputed values has "
                    f"{METRICS[imputed.attrs['metric']].name_in_text} {imputed['quality'].iloc[0]:.3f} "
                    "against the tree made with the gaps."
                )
        elif len(table) > 1:
            yield f"On {family}, {_advice(table)}"


def _by_overlap(results: Results) -> Iterator[str]:
    medians = results.grid("adjusted_rand")[0].median() if "adjusted_rand" in results.metrics else pd.Series()
    for situation, (low, high) in _OVERLAP.items():
        names = medians.index[(medians >= low) & (medians < high)]
        table = results.standings(results.runs[results.runs["dataset"].isin(names)], "adjusted_rand")
        if len(table) > 1:
            yield f"{situation} ({len(names)} of {len(medians)} labelled data sets): {_advice(table)}"


def _tumours(root: Path) -> Iterator[str]:
    if (table := _chapter_table(root, "refine", "cancer")) is None:
        return
    by_set = (
        table[table["metric"] == "correlation"]
        .groupby(["method", "dataset"])["adjusted_rand"]
        .mean()
        .unstack()
    )
    means = by_set.mean(axis=1).sort_values(ascending=False)
    listed = ", ".join(f"{method} {value:.3f}" for method, value in means.items())
    yield (
        f"Real samples, standardised ({by_set.shape[1]} labelled tumour sets), by mean "
        f"adjusted Rand index: {listed}."
    )


def _count_unknown(results: Results) -> Iterator[str]:
    runs = results.runs
    untold = runs[~runs["variant"].isin(runs.loc[_argument(runs, "n_clusters").notna(), "variant"])]
    trees = results.standings(untold, "dendrogram_purity")
    if len(trees) > 1:
        yield f"To explore a tree: {_advice(trees)}"
    cutting = untold[untold["variant"].isin(untold.loc[untold["n_clusters"] > 0, "variant"])]
    for family, rows in cutting.groupby("family", sort=False):
        own = results.standings(rows[rows["status"] != "skipped"], "adjusted_rand")
        if len(own) and len(told := results.standings(runs[runs["family"] == family], "adjusted_rand")):
            found = rows.loc[
                (rows["variant"] == own.index[0]) & (rows["status"] == "ok"), "n_clusters"
            ].median()
            yield (
                f"To have the number chosen, on {family}: {_entry(own, own.index[0])} by "
                "adjusted Rand index, "
                f"with a median of {found:g} clusters. The best of all variants has "
                f"{told['quality'].iloc[0]:.3f}."
            )
