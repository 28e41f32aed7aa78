"""The chapter "Which method should I use?". Advice is computed from real data, and left out without any."""

from collections.abc import Iterator

import pandas as pd

from hcbench.study.report.blocks import (
    Block,
    Bullets,
    Heading,
    Section,
    Text,
    listed,
    memory_text,
    score_text,
    seconds_text,
)
from hcbench.study.report.board import ABSOLUTE, Board, boards, metrics_of
from hcbench.study.report.comparison import likeness
from hcbench.study.report.results import REAL, TASKS, TUNED, Results
from hcbench.study.speed.cases import EXACT
from hcbench.study.speed.targets import Timings
from hcbench.study.stats.statistics import FEWEST_FOR_TEST

_NEAR_BEST = 0.03  # as a share of the best score
_SITUATIONS = {
    "given": "If you know how many clusters there are",
    "customary": "If you set the number of clusters yourself",
    "own": "If the method must choose the number",
    "tree": "If you want a tree to explore",
}


def section(results: Results, timings: pd.DataFrame | None) -> Section:
    topics = {TASKS[task]: list(_for_task(results, task)) for task in results.tasks if task in REAL}
    blocks: list[Block] = []
    if not any(topics.values()):
        blocks.append(
            Text("This study has no real data with known classes or gene sets, so it names no best method.")
        )
    topics["Many rows"] = [*_at_scale(timings), *_approximations(results)]
    topics["Heat maps and missing values"] = [*_leaf_order(results), *_gaps(results)]
    for title, lines in topics.items():
        blocks += [Heading(title), Bullets(lines)] if lines else []
    return Section("Which method should I use?", blocks)


def _for_task(results: Results, task: str) -> Iterator[str]:
    metrics = [name for name in metrics_of(results, task) if name in ABSOLUTE]
    for name in metrics:
        if name == metrics[0] or name in ("dendrogram_purity", "enriched_terms"):
            found = boards(results, task, name)
            yield from map(_advice, found)
    if metrics:
        board = max(boards(results, task, metrics[0]), key=lambda board: len(board.sets))
        is_thin = board.studies < FEWEST_FOR_TEST or not (board.sets["label_quality"] != "silver").any()
        yield ("The evidence is thin. " if is_thin else "") + board.evidence()


def _advice(board: Board) -> str:
    results, ranked = board.results, board.ranked
    situation = _SITUATIONS["customary" if board.kind == "given" and board.is_customary else board.kind]
    if board.name == "enriched_terms":
        situation += ", and you look for enriched terms"
    if {board.leader, *board.level} & set(results.of_methods("random")):
        return f"{situation}: no method here does better than random labels."
    coverage = results.means(board.beside("coverage"))
    noise = board.typical("noise_share")

    def entry(name: str) -> str:
        facts = [score_text(ranked.at[name, "mean"]), seconds_text(ranked.at[name, "seconds"])]
        if board.kind != "tree" and (left_out := 1 - coverage.get(name, 1 - noise[name])) >= 0.005:
            facts.append(f"leaves out {left_out:.0%} of the rows")
        if board.kind == "tree" and (results.counts.loc[board.sets.index, name] == "given").any():
            facts.append("told the number of clusters")
        return f"{results.titles[name]} ({', '.join(facts)})"

    text = f"{situation}: {entry(board.leader)}"
    if len(ranked) == 1:
        return f"{text} is the only such method that ran on all of these data."
    text += f" is the best of {len(ranked)} methods by {board.metric.name_in_text}"
    if len(board.sets) < board.all_sets or board.name == "enriched_terms":
        text += f", on {results.set_titles[board.sets.index[0]] if len(board.sets) == 1 else board.basis}"
    near = ranked[ranked["gap"].abs() <= _NEAR_BEST * abs(ranked["mean"].iloc[0])]
    quick = near.loc[near["seconds"] < ranked["seconds"].iloc[0] / 2, "seconds"].nsmallest(1).index
    if board.studies >= FEWEST_FOR_TEST:
        text += (
            f", but is not clearly better than {board.names(board.close)}."
            if board.close
            else ", and its lead is clear."
        )
    else:
        text += "." if ranked.index[1] in quick else f". Next is {entry(ranked.index[1])}."
    text += "".join(f" {entry(name)} is nearly as good, and quicker." for name in quick)
    if board.leader in results.of_methods(*TUNED) and (board.sets["half"] == "development").any():
        unseen = board.matrix.loc[board.sets["half"] == "test", ranked.index]
        if unseen.empty:
            return f"{text} The leader was tuned on these data."
        best = board.best_of(results.means(unseen))
        first = "it leads too" if best in (board.leader, *board.level) else f"{results.titles[best]} leads"
        text += f" The leader was tuned on part of these data; on the rest, {first}."
    return text


def _at_scale(timings: pd.DataFrame | None) -> Iterator[str]:
    if timings is None or timings["quick"].any():
        return
    large = Timings(timings, "fast_linkage")
    if pd.notna(large.lead_over(EXACT)):
        yield (
            f"Use exact linkage while it is quick enough. Average linkage of {large.size:,} generated rows "
            f"takes {seconds_text(large.seconds(EXACT))}, and fast_linkage {seconds_text(large.seconds())}."
        )
    for method, case in (("fast_linkage", "million"), ("graph_linkage", "graph_million")):
        if pd.notna((million := Timings(timings, case)).seconds()):
            yield (
                f"For {million.size:,} rows, {method} takes {seconds_text(million.seconds())} and "
                f"{memory_text(million.peak_mb())} beyond the input."
            )


def _approximations(results: Results) -> Iterator[str]:
    """On the real task where each follows exact linkage least."""
    found = [
        each for each in likeness(results) if each[0] in REAL and {"cut_agreement", "jdr"} <= each[2].keys()
    ]
    for name in results.approximations:
        if own := [(task, scores) for task, variant, scores in found if variant == name]:
            task, scores = min(own, key=lambda pair: pair[1]["cut_agreement"])
            text = (
                f"{results.titles[name]} stands in for exact average linkage. Its clusters agree least with "
                f"the exact ones on {TASKS[task].lower()}: cut agreement is "
                f"{score_text(scores['cut_agreement'])}, at a joining distance ratio of "
                f"{score_text(scores['jdr'])}."
            )
            if "stability" in scores:
                itself = score_text(scores["stability"])
                text += f" Exact linkage agrees with itself, on four fifths of the rows, to {itself}."
            yield text


def _leaf_order(results: Results) -> Iterator[str]:
    """On the largest real data set that has one tree both ordered and not."""
    costs, variants = results.matrices.get("order_cost", pd.DataFrame()), results.variants.values()
    real = results.sets[results.sets["task"].isin(REAL)].sort_values("rows", ascending=False).index
    finished = results.runs[results.runs["status"] == "ok"].set_index(["dataset", "variant"])["seconds"]
    pairs = [
        (ordered.name, plain.name)
        for ordered in variants
        for plain in variants
        if ordered.order > plain.order and (ordered.target, ordered.params) == (plain.target, plain.params)
    ]
    seconds = finished.groupby(level=[0, 1]).mean()
    for data in real.intersection(costs.index, sort=False):
        for ordered, plain in pairs:
            if (data, ordered) in seconds and (data, plain) in seconds and costs.loc[data].get(plain, 0) > 0:
                yield (
                    f"For a heat map, order the leaves. On {results.set_titles[data]}, "
                    f"{results.titles[ordered]} takes {seconds_text(seconds[data, ordered])}, and its "
                    f"adjacent rows are {1 - costs.at[data, ordered] / costs.at[data, plain]:.0%} closer "
                    "than without ordering."
                )
                return


def _gaps(results: Results) -> Iterator[str]:
    runs = results.runs
    able = runs[runs["has_gaps"] & ~runs["imputed"] & (runs["status"] == "ok") & (runs["preparation"] == "")]
    names = [
        results.titles[name] for name in able[able["method"] != "random"].drop_duplicates("method")["variant"]
    ]
    if names:
        yield f"These took missing values as they were: {listed(names, len(names))}. Others need imputation."
