"""The paper's quantitative claims, and how each is measured."""

from functools import partial

import pandas as pd

from hcbench.study.papers.barjoseph.complexes import THRESHOLD
from hcbench.study.papers.barjoseph.staircase import BINARY, EIGHT, FOUR, PAPER_LEVEL, UNORDERED
from hcbench.study.papers.base import (
    Tables,
    absolute,
    direction,
    redrawn,
    timing,
    untestable,
)
from hcbench.study.papers.measures import exponents

_GENES = "random genes of Eisen's matrix; the paper does not name its 1,000"
_STAIRCASE = "a cyclic staircase built from the paper's description"
_MIPS = "single MIPS complexes (953 genes) for the paper's top-level categories (979 genes)"
_READINGS = "The count depends on how the threshold is read: see the table of readings."
_SMALL_COMPLEXES = "Most single complexes have at most 5 genes in the matrix, and so cannot count."
_PROTEASOME = "The share depends on the threshold: see the table of clusters by threshold."
_ORDER = "An order of growth is an upper bound."
_ONE_EXAMPLE = "The paper shows one set, with gaps placed by hand. Ours are placed at random in 100 draws."


def _at_largest(tables: Tables, value: str) -> pd.DataFrame:
    runs = tables["search"]
    return runs[runs["n"] == runs["n"].max()].pivot(index="seed", columns="search", values=value)


def _speed_up(tables: Tables) -> pd.Series:
    seconds = _at_largest(tables, "seconds")
    return seconds["exhaustive"] / seconds["heuristic"]


def _loss(tables: Tables) -> pd.Series:
    similarity = _at_largest(tables, "similarity")
    return 100 * (similarity["exhaustive"] / similarity["heuristic"] - 1)


def _search_exponents(tables: Tables, search: str) -> list[float]:
    return exponents(tables["search"].query("search == @search"))


def _ordering_exponent(tables: Tables) -> list[float]:
    return exponents(tables["ordering"].query("version == 'hcbench' and k == 2").assign(seed=0))


def _ordering_seconds(tables: Tables) -> pd.Series:
    runs = tables["ordering"]
    return runs[runs["n"] == runs["n"].max()].set_index(["version", "k"])["seconds"]


def _time_saved(tables: Tables) -> float:
    seconds = _ordering_seconds(tables)
    return 100 * (1 - seconds["hcbench", 2] / seconds["plain", 2])


def _factor_a_child(tables: Tables) -> float:
    seconds = _ordering_seconds(tables)
    return (seconds["hcbench", 8] / seconds["hcbench", 4]) ** (1 / 4)


def _paper_draws(tables: Tables) -> pd.DataFrame:
    return tables["staircase"][tables["staircase"]["level"] == PAPER_LEVEL]


def _misled(tables: Tables) -> pd.Series:
    return _paper_draws(tables)[BINARY] < 1


def _rescued(tables: Tables) -> pd.Series:
    return _paper_draws(tables)[FOUR][_misled(tables)] == 1


def _gain_on_harder_levels(tables: Tables, variant: str, over: str) -> pd.Series:
    draws = tables["staircase"][tables["staircase"]["level"] != PAPER_LEVEL]
    return (draws[variant] - draws[over]).groupby(draws["seed"]).mean()


def _counts(tables: Tables, k: int, column: str) -> pd.Series:
    counts = tables["complex_counts"]
    return counts[column][(counts["threshold"] == THRESHOLD) & (counts["k"] == k)]


def _proteasome_share(tables: Tables, k: int) -> pd.Series:
    return _counts(tables, k, "proteasome_genes") / _counts(tables, k, "proteasome_cluster")


def shared_complexes(tables: Tables, threshold: float = THRESHOLD) -> pd.DataFrame:
    """For each seed, the complexes found in both trees, with the best cluster in each: ``_2`` and ``_4``."""
    hits = tables["complex_hits"]
    best = hits[hits["threshold"] == threshold].sort_values("log10_p").drop_duplicates(["k", "seed", "term"])
    binary = best[best["k"] == 2].drop(columns="seed")
    return binary.merge(best[best["k"] == 4], on=["term", "term_size"], suffixes=("_2", "_4"))


def _more_significant(tables: Tables, threshold: float = THRESHOLD) -> pd.Series:
    both = shared_complexes(tables, threshold)
    return (both["log10_p_4"] < both["log10_p_2"]).groupby(both["seed"]).mean()


def _at_other_thresholds(tables: Tables) -> pd.Series:
    others = set(tables["complex_counts"]["threshold"]) - {THRESHOLD}
    return pd.concat([_more_significant(tables, other) for other in sorted(others)]).groupby("seed").mean()


def _more_specific(tables: Tables) -> pd.Series:
    both = shared_complexes(tables)
    binary, four = ((2 * both[f"overlap_{k}"] > both[f"cluster_size_{k}"]).astype(int) for k in (2, 4))
    return (four - binary).groupby(both["seed"]).sum()


CLAIMS = (
    timing(
        "At 1,000 genes and k = 3 the heuristic is 98 times as fast as the naive search (35 s, 57 min)",
        "Section 4", 98, 25, "at least", _speed_up, _GENES,
    ),
    direction(
        "The naive search's mean node similarity is only 0.8% higher than the heuristic's",
        "Section 4", 0.8, 0.2, "at most", _loss, _GENES,
        comment="The paper's own two values, 0.6371 and 0.6366, differ by 0.08%.",
    ),
    untestable(
        "The heuristic's mean node similarity is 0.6366", "Section 4", 0.6366,
        untestable="The value belongs to the data, which the paper does not name.",
    ),
    timing(
        "The naive search for k = 3 takes time of order n to the power 4",
        "Section 4", 4, 0, "at most", partial(_search_exponents, search="exhaustive"), _GENES, comment=_ORDER,
    ).also("The power is 4 at these sizes", sense="near", tolerance=0.5),
    timing(
        "With heaps, construction takes time of order n² log n (a power of 2.16 at these sizes)",
        "Section 2.2", 2.16, 0, "at most", partial(_search_exponents, search="heuristic"), _GENES,
        comment="We use tournament trees for the heaps.",
    ),
    timing(
        "Ordering a binary tree takes time of order at most n to the power 3",
        "Section 3.2", 3, 0, "at most", _ordering_exponent, "Eisen's matrix",
    ),
    timing(
        "Early termination and the shortcut at the root save at least 50% of the ordering's time",
        "Section 3.2", 50, 0, "at least", _time_saved, "Eisen's matrix",
        comment="The paper gives 50 to 90%. Our early termination uses tighter bounds than the paper's.",
    ),
    timing(
        "Each further child multiplies the time of ordering by at most 4",
        "Section 3.3", 4, 0, "at most", _factor_a_child, "Eisen's matrix, from k = 4 to k = 8",
        comment="Our search over sets of children has the lower bound of Burkard et al., about 2 a child.",
    ),
    untestable(
        "The cubic ordering takes minutes where the earlier quartic one took hours", "Section 1.1", 60,
        untestable="The paper gives no data set or times, and the earlier algorithm is another paper's.",
    ),
    redrawn(
        "Optimal ordering improves the binary tree's display of the 30 genes (share of draws)",
        "Figure 5", 1, 0.05, "at least", lambda t: _paper_draws(t)[BINARY] > _paper_draws(t)[UNORDERED],
        _STAIRCASE,
    ),
    redrawn(
        "The ordered 4-ary tree recovers the structure of the 30 genes (share of true neighbours)",
        "Figure 5", 1, 0.01, "at least", lambda t: _paper_draws(t)[FOUR], _STAIRCASE,
    ),
    redrawn(
        "Gaps can mislead the ordered binary tree (draws with a wrong neighbour)",
        "Figure 5", 1, 0, "at least", lambda t: _misled(t).sum(), _STAIRCASE, comment=_ONE_EXAMPLE,
    ).also("They do so in every draw (share)", tolerance=0.25, measure=_misled),
    redrawn(
        "The 4-ary tree can be right where the binary tree is misled (such draws)",
        "Figure 5", 1, 0, "at least", lambda t: _rescued(t).sum(), _STAIRCASE, comment=_ONE_EXAMPLE,
    ).also("It is right in every such draw (share)", tolerance=0.25, measure=_rescued),
    redrawn(
        "K-ary trees only gain on binary ones under noise and gaps (4-ary less binary, true neighbours)",
        "Section 4", 0, 0, "at least", partial(_gain_on_harder_levels, variant=FOUR, over=BINARY),
        "the five harder levels of the staircase",
        comment="The figure of recovery has the gain at each level.",
    ),
    redrawn(
        "Results change little above k = 4 (8-ary less 4-ary, true neighbours)",
        "Section 4", 0, 0.02, "near", partial(_gain_on_harder_levels, variant=EIGHT, over=FOUR),
        "the five harder levels of the staircase",
    ),
    untestable(
        "The 4-ary tree shows the five myc clusters whole and in order", "Figure 6", 5,
        untestable="The chicken myc data and their five clusters are not available.",
    ),
    absolute(
        "A similarity threshold of 0.3 gives 36 clusters in the binary tree",
        "Section 4", 36, 4, "near", partial(_counts, k=2, column="clusters"), _MIPS,
        comment=f"Single genes are not counted. {_READINGS}",
    ),
    absolute(
        "A similarity threshold of 0.3 gives 35 clusters in the 4-ary tree",
        "Section 4", 35, 4, "near", partial(_counts, k=4, column="clusters"), _MIPS, comment=_READINGS,
    ),
    absolute(
        "The binary tree has 10 clusters with more than 5 genes of a complex and p below 0.001",
        "Section 4", 10, 2, "near", partial(_counts, k=2, column="significant"), _MIPS,
        comment=_SMALL_COMPLEXES,
    ),
    absolute(
        "The 4-ary tree has 11 such clusters",
        "Section 4", 11, 2, "near", partial(_counts, k=4, column="significant"), _MIPS,
        comment=_SMALL_COMPLEXES,
    ),
    direction(
        "Of the complexes found in both trees, 5 in 7 are more significant in the 4-ary one",
        "Table 1", 5 / 7, 0.1, "at least", _more_significant, _MIPS,
        comment="Few complexes are found in both, and seeds share one binary tree: this is weak evidence.",
    ),
    direction(
        "Other thresholds give similar results (the same share, at 0.2, 0.4 and 0.5)",
        "Section 4", 5 / 7, 0.1, "at least", _at_other_thresholds, _MIPS,
    ),
    direction(
        "The 4-ary tree has 2 more clusters that are over half one complex (4 against 2)",
        "Section 4", 2, 0.5, "at least", _more_specific, _MIPS,
        comment="A single complex is far smaller than a category, and seldom fills half a cluster.",
    ),
    absolute(
        "The proteasome makes up 28 of the 39 genes of its cluster in the binary tree",
        "Table 1", 28 / 39, 0.1, "near", partial(_proteasome_share, k=2),
        "the proteasome's core and regulator as CYC2008 lists them", comment=_PROTEASOME,
    ),
    absolute(
        "The proteasome makes up 28 of the 29 genes of its cluster in the 4-ary tree",
        "Table 1", 28 / 29, 0.1, "at least", partial(_proteasome_share, k=4),
        "the proteasome's core and regulator as CYC2008 lists them", comment=_PROTEASOME,
    ),
    untestable(
        "Overlaps, cluster sizes and p-values of the six other categories", "Table 1", 6,
        untestable="Our copy of MIPS has single complexes without the hierarchy that defines the categories.",
    ),
)  # fmt: skip
