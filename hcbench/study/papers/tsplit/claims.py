"""The paper's quantitative claims. Each of its scores rests on one unpublished draw, hence the tolerances."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from hcbench.study.papers.base import Claim, Tables
from hcbench.study.papers.tsplit.settings import (
    AVERAGE,
    KMEANS,
    METHODS,
    PUBLISHED,
    SETTINGS,
    TAVAZOIE,
    TSPLIT,
)

_LA = "linear_assignment"
_ALL = tuple(SETTINGS)
_EASY = ("3-d, 0.1", "3-d, 0.3", "10-d, 0.1", "10-d, 0.3", "10-d, 0.5")
_XCLUSTER = "average linkage cut at 45 clusters, for XCluster with its unpublished heuristic"
_OUR_LINKAGE = "our own average linkage, for XCluster"
_FIVE = "1,500 points in ten dimensions; the paper gives no size"
_GENES = "30 random sets of 99 of Eisen's genes"
_TIGHT = "the ten-dimensional setting of ratio 0.1; the paper does not describe its example"
_SCORES = {_LA: ("linear assignment", "Table 1"), "nmi": ("NMI", "Table 2")}


def _score(t: Tables, method: str, settings: Sequence[str] = _ALL, score: str = _LA) -> pd.Series:
    table = t["accuracy"]
    return table[(table.method == method) & table.setting.isin(settings)].groupby("seed")[score].mean()


def _lead(t: Tables, rival: str, settings: Sequence[str], score: str = _LA) -> pd.Series:
    return _score(t, TSPLIT, settings, score) - _score(t, rival, settings, score)


def _published_lead(rival: str, settings: Sequence[str], score: str = _LA) -> float:
    rows = PUBLISHED[score].loc[list(settings)]
    return round((rows[TSPLIT] - rows[rival]).mean(), 3)


def _least_agreement(t: Tables, rows: str) -> pd.Series:
    return t["consistency"].query(rows).groupby("seed").agreement.min()


def _curves(t: Tables, kind: str | None = None) -> pd.DataFrame:
    table = t["against_truth"]
    chosen = table if kind is None else table[table.kind == kind]
    return chosen.pivot_table(_LA, ["seed", "kind", "level"], "ratio")


def _change(t: Tables, kind: str) -> pd.Series:
    means = _curves(t, kind).mean(axis=1).groupby("seed")
    return means.last() - means.first()


def _seconds(t: Tables) -> pd.DataFrame:
    return t["scaling"].pivot_table("seconds", ["seed", "n"], "method").dropna()


def _exponents(seconds: pd.Series) -> pd.Series:
    return seconds.groupby("seed").apply(
        lambda s: np.polyfit(np.log(s.index.get_level_values("n")), np.log(s), 1)[0]
    )


def _by_threads(t: Tables) -> pd.DataFrame:
    return t["threads"].pivot_table("seconds", ["seed", "n"], "threads").reindex(columns=[1, 2])


def _depth(t: Tables, method: str) -> np.ndarray:
    return t["depth"].depth[t["depth"].method == method].to_numpy()


def _estimate(t: Tables, level: str) -> pd.Series:
    table = t["estimates"]
    return table.n_clusters[(table.setting == "10-d, 0.1") & (table.level == level)]


def _order_cost(t: Tables) -> float:
    cost = t["order"].set_index("order").cost
    return cost["TSplit"] / cost["optimal"]


_COMMENTS = {
    TAVAZOIE: "Ours does better. Starting from rows that are far apart puts one centre in each tight "
    "cluster, which solves the settings where the paper's run fails. The paper does not detail its start.",
    TSPLIT: "Equation 4 collapses into one large cluster in the most diffuse settings, as in the paper.",
}
_UNSTEADY = (
    "The mean agreement is above 0.9, as the paper's text says of most cells, but under its caption's 0.96. "
    "The paper does not give the size of its data or the number of clusters; we ask for all 45."
)

_ACCURACY = (
    *(
        Claim(
            f"{method}: mean {name} over the twelve settings",
            where,
            round(PUBLISHED[score][method].mean(), 3),
            0.05,
            measure=partial(_score, method=method, score=score),
            stand_in=_XCLUSTER if method == AVERAGE else "",
            comment=_COMMENTS.get(method, ""),
        )
        for score, (name, where) in _SCORES.items()
        for method in METHODS[::-1]
    ),
    Claim(
        "TSplit's lead over K-means in linear assignment on tight clusters (five "
        "settings) is 10 points or more",
        "Section 4.1",
        0.10,
        0.02,
        "at least",
        lambda t: _lead(t, KMEANS, _EASY),
    ),
    Claim(
        "TSplit's lead over agglomeration in three dimensions: the two are comparable",
        "Section 4.1",
        _published_lead(AVERAGE, _ALL[:5]),
        0.05,
        measure=lambda t: _lead(t, AVERAGE, _ALL[:5]),
        stand_in=_XCLUSTER,
    ),
    *(
        Claim(
            f"TSplit's lead over agglomeration in 30 dimensions, in {name}",
            where,
            _published_lead(AVERAGE, _ALL[10:], score),
            0.03,
            "at least",
            partial(_lead, rival=AVERAGE, settings=_ALL[10:], score=score),
            stand_in=_XCLUSTER,
        )
        for score, (name, where) in _SCORES.items()
    ),
    Claim(
        "Every method fails at a ratio of 2: the best linear assignment",
        "Table 1",
        0.1725,
        0.03,
        "at most",
        lambda t: np.max([_score(t, m, [s]) for m in METHODS for s in ("3-d, 2.0", "10-d, 2.0")], axis=0),
    ),
)

_STABILITY = (
    *(
        Claim(
            f"Least agreement {text}",
            "Figure 7",
            published,
            0.02,
            "at least",
            partial(_least_agreement, rows=rows),
            comment=comment,
        )
        for text, published, rows, comment in (
            ("between subsamples", 0.96, "kind == 'subsampling'", _UNSTEADY),
            ("under noise up to 10%", 0.96, "kind == 'noise' and other_level < 0.2", _UNSTEADY),
            ("under 20% noise", 0.88, "kind == 'noise' and other_level == 0.2", ""),
        )
    ),
    Claim(
        "A cluster's standard deviation is about 20% of that of the whole data set",
        "Section 4.2.1",
        0.2,
        0.05,
        measure=lambda t: t["spread"].cluster_over_overall,
    ),
    Claim(
        "Five Gaussians at a ratio of 2 are clustered no better than by chance",
        "Figure 8",
        0.2,
        0.05,
        measure=lambda t: _curves(t)[2.0].groupby("seed").mean(),
        stand_in=_FIVE,
        comment="A little better than chance: the clusters overlap heavily, but their centres differ.",
    ),
    Claim(
        "Accuracy does not fall from the smallest subsample to the largest: its change",
        "Figure 8",
        0,
        0.01,
        "at least",
        lambda t: _change(t, "subsampling"),
        stand_in=_FIVE,
    ),
    Claim(
        "Accuracy does not rise from the least noise to the most: its change",
        "Figure 8",
        0,
        0.01,
        "at most",
        lambda t: _change(t, "noise"),
        stand_in=_FIVE,
    ),
    Claim(
        "The accuracy curves of the five ratios never cross: the largest inversion",
        "Figure 8",
        0,
        0.01,
        "at most",
        lambda t: _curves(t).diff(axis=1).max(axis=1).groupby("seed").max(),
        stand_in=_FIVE,
    ),
)

_SPEED = (
    Claim(
        "TSplit's time over agglomeration's, at the largest size that both ran",
        "Figure 10",
        1,
        0,
        "at most",
        lambda t: (_seconds(t)[TSPLIT] / _seconds(t)[AVERAGE]).groupby("seed").last(),
        stand_in=_OUR_LINKAGE,
    ),
    Claim(
        "TSplit scales better: its exponent of time in n, less agglomeration's",
        "Figure 10",
        0,
        0,
        "at most",
        lambda t: _exponents(_seconds(t)[TSPLIT]) - _exponents(_seconds(t)[AVERAGE]),
        stand_in=_OUR_LINKAGE,
    ),
    Claim(
        "Exponent of the serial time from 25,000 to 100,000 points",
        "Table 4",
        1.56,
        0.15,
        "at most",
        lambda t: _exponents(_by_threads(t)[1]),
    ),
    Claim(
        "Speed-up from a second processor at 100,000 points",
        "Table 4",
        1.91,
        0.2,
        "at least",
        lambda t: (_by_threads(t)[1] / _by_threads(t)[2]).groupby("seed").last(),
        comment="It needs two idle cores. Sorting a node and merging back stay serial.",
    ),
    Claim(
        "Speed-up from eight processors at 100,000 points",
        "Table 4",
        6.5,
        untestable="The study is sized for two cores; with more, Figure 12's plot shows their times too.",
    ),
    Claim(
        "A buffer zone of thousands of points takes this share of a split's time",
        "Section 5.2",
        0.99,
        0.02,
        "at least",
        lambda t: t["buffer_time"].share,
        stand_in="one split of 30,000 x 30 normal noise",
    ),
)

_STRUCTURE = (
    Claim(
        "The split distances give the number of clusters",
        "Section 2.6",
        45,
        3,
        measure=lambda t: _estimate(t, "fine"),
        stand_in=_TIGHT,
    ),
    Claim(
        "A second gap gives the number of clusters of clusters",
        "Section 2.6",
        15,
        1,
        measure=lambda t: _estimate(t, "coarse"),
        stand_in=_TIGHT,
        comment="The gap is clear, but a few too many splits lie above it. When a whole cluster falls in the "
        "buffer zone, its rows can go to both sides, and each stray part costs a split. Without the zone "
        "the counts are nearly always exact.",
    ),
    Claim(
        "Depth of TSplit's tree of 99 genes",
        "Figure 11",
        7,
        1,
        measure=lambda t: _depth(t, TSPLIT),
        stand_in=_GENES,
        comment="Seven is the least depth that a binary tree of 99 leaves can have, so the paper's example "
        "is almost perfectly balanced. Random genes include outliers, which are cut off a few at a time.",
    ),
    Claim(
        "TSplit's tree is shallower than agglomeration's, by this many levels",
        "Figure 11",
        3,
        1,
        "at least",
        lambda t: _depth(t, AVERAGE) - _depth(t, TSPLIT),
        stand_in=f"{_GENES}; {_OUR_LINKAGE}",
    ),
    Claim(
        "TSplit's own leaf order needs no further step: its cost over the optimal order's",
        "Section 3",
        1,
        0.05,
        "at most",
        _order_cost,
        comment="It is not optimal, but closes over nine tenths of the gap from a random order to the best.",
    ),
    Claim(
        "Genes that the supervised tree needs to separate two classes of 54 tumours",
        "Section 6.3",
        3,
        0,
        "at most",
        lambda t: (
            t["supervised"]
            .query("training == '54 at random' and classes == 'ALL, AML' and projection == 'feature'")
            .genes
        ),
        stand_in="54 of Golub's 72 leukaemia samples, for the sarcomas",
    ),
    Claim(
        "Sarcoma samples on the wrong side of the first supervised split",
        "Section 6.3",
        2,
        untestable="The sarcoma data are not available.",
    ),
)

CLAIMS = (*_ACCURACY, *_STABILITY, *_SPEED, *_STRUCTURE)
