"""The paper's quantitative claims. Each of its scores rests on one unpublished draw, hence the tolerances."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from hcbench.study.papers.base import (
    Tables,
    absolute,
    direction,
    redrawn,
    timing,
    untestable,
)
from hcbench.study.papers.measures import exponents
from hcbench.study.papers.tsplit.published import PUBLISHED
from hcbench.study.papers.tsplit.settings import (
    AVERAGE,
    KMEANS,
    METHODS,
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


def _by_setting(t: Tables, score: str = _LA) -> pd.DataFrame:
    return t["accuracy"].pivot_table(score, "setting", "method")


def _errors(t: Tables, method: str, score: str) -> pd.Series:
    """Unsigned, so that a setting above the paper's does not make up for one below it."""
    return (_by_setting(t, score)[method] - PUBLISHED[score][method]).abs()


def _gaps_in_3d(scores: pd.DataFrame) -> pd.Series:
    return (scores[TSPLIT] - scores[AVERAGE]).abs()[list(_ALL[:5])]


def _least_agreement(t: Tables, rows: str) -> pd.Series:
    return t["consistency"].query(rows).groupby("seed").agreement.min()


def _curves(t: Tables, kind: str | None = None) -> pd.DataFrame:
    table = t["against_truth"]
    chosen = table if kind is None else table[table.kind == kind]
    return chosen.pivot_table(_LA, ["seed", "kind", "level"], "ratio")


def _change(t: Tables, kind: str) -> pd.Series:
    means = _curves(t, kind).mean(axis=1).groupby("seed")
    return means.last() - means.first()


def _scaling(t: Tables) -> pd.DataFrame:
    """The times at the sizes that both methods ran."""
    return t["scaling"].pivot_table("seconds", ["seed", "n"], "method").dropna()


def _exponents(seconds: pd.Series) -> np.ndarray:
    return np.array(exponents(seconds.reset_index(name="seconds")))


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
    TAVAZOIE: "The paper does not detail its start. Ours takes rows that are far apart, which puts one "
    "centre in each tight cluster.",
    TSPLIT: "Equation 4 collapses into one large cluster in the most diffuse settings, as in the paper.",
}
_UNSTEADY = (
    "The bound is that of the figure's caption; the text says only that most cells are above 0.9. "
    "The paper does not give the size of its data or the number of clusters; we ask for all 45."
)

_ACCURACY = (
    *(
        redrawn(
            f"{method}: unsigned error of the {name}, over the twelve settings",
            where,
            0,
            0.05,
            "at most",
            partial(_errors, method=method, score=score),
            stand_in=_XCLUSTER if method == AVERAGE else "",
            comment=_COMMENTS.get(method, ""),
        ).also(
            "The mean score, in which errors can cancel",
            published=round(PUBLISHED[score][method].mean(), 3),
            sense="near",
            measure=partial(_score, method=method, score=score),
        )
        for score, (name, where) in _SCORES.items()
        for method in METHODS[::-1]
    ),
    redrawn(
        "TSplit's lead over K-means in linear assignment on tight clusters (five "
        "settings) is 10 points or more",
        "Section 4.1",
        0.10,
        0,
        "at least",
        lambda t: _lead(t, KMEANS, _EASY),
    ),
    redrawn(
        "TSplit and agglomeration are comparable in three dimensions: unsigned gap in linear assignment",
        "Section 4.1",
        round(_gaps_in_3d(PUBLISHED[_LA]).mean(), 3),
        0.05,
        "at most",
        lambda t: _gaps_in_3d(_by_setting(t)),
        stand_in=_XCLUSTER,
    ),
    *(
        redrawn(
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
    redrawn(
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
        redrawn(
            f"Least agreement {text}",
            "Figure 7",
            published,
            0,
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
    redrawn(
        "A cluster's standard deviation is about 20% of that of the whole data set",
        "Section 4.2.1",
        0.2,
        0.05,
        measure=lambda t: t["spread"].cluster_over_overall,
    ),
    redrawn(
        "Five Gaussians at a ratio of 2 are clustered no better than by chance",
        "Figure 8",
        0.2,
        0.05,
        measure=lambda t: _curves(t)[2.0].groupby("seed").mean(),
        stand_in=_FIVE,
        comment="The clusters overlap heavily, but their centres differ.",
    ),
    redrawn(
        "Accuracy does not fall from the smallest subsample to the largest: its change",
        "Figure 8",
        0,
        0.01,
        "at least",
        lambda t: _change(t, "subsampling"),
        stand_in=_FIVE,
    ),
    redrawn(
        "Accuracy does not rise from the least noise to the most: its change",
        "Figure 8",
        0,
        0.01,
        "at most",
        lambda t: _change(t, "noise"),
        stand_in=_FIVE,
    ),
    redrawn(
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
    timing(
        "TSplit's time over agglomeration's, at the largest size that both ran",
        "Figure 10",
        1,
        0,
        "at most",
        lambda t: (_scaling(t)[TSPLIT] / _scaling(t)[AVERAGE]).groupby("seed").last(),
        stand_in=_OUR_LINKAGE,
    ),
    timing(
        "TSplit scales better: its exponent of time in n, less agglomeration's",
        "Figure 10",
        0,
        0,
        "at most",
        lambda t: _exponents(_scaling(t)[TSPLIT]) - _exponents(_scaling(t)[AVERAGE]),
        stand_in=_OUR_LINKAGE,
    ),
    timing(
        "Exponent of the serial time from 25,000 to 100,000 points",
        "Table 4",
        1.56,
        0.15,
        "at most",
        lambda t: _exponents(_by_threads(t)[1]),
    ),
    timing(
        "Speed-up from a second processor at 100,000 points",
        "Table 4",
        1.91,
        0.2,
        "at least",
        lambda t: (_by_threads(t)[1] / _by_threads(t)[2]).groupby("seed").last(),
        comment="It needs two idle cores. Sorting a node and merging back stay serial.",
    ),
    untestable(
        "Speed-up from eight processors at 100,000 points",
        "Table 4",
        6.5,
        untestable="The study is sized for two cores; with more, Figure 12's plot shows their times too.",
    ),
    timing(
        "A buffer zone of thousands of points can take over 99% of a split's time",
        "Section 5.2",
        0.99,
        0,
        "at least",
        lambda t: t["buffer_time"].share,
        stand_in="one split of 30,000 x 30 normal noise",
    ),
)

_STRUCTURE = (
    redrawn(
        "The split distances give the number of clusters",
        "Section 2.6",
        45,
        3,
        measure=lambda t: _estimate(t, "fine"),
        stand_in=_TIGHT,
    ),
    redrawn(
        "A second gap gives the number of clusters of clusters",
        "Section 2.6",
        15,
        1,
        measure=lambda t: _estimate(t, "coarse"),
        stand_in=_TIGHT,
        comment="When a whole cluster falls in the buffer zone, its rows can go to both sides, and each "
        "stray part costs a split above the gap.",
    ),
    absolute(
        "Depth of TSplit's tree of 99 genes",
        "Figure 11",
        7,
        1,
        measure=lambda t: _depth(t, TSPLIT),
        stand_in=_GENES,
        comment="Seven is the least depth that a binary tree of 99 leaves can have, so the paper's example "
        "is almost perfectly balanced. Random genes include outliers, which are cut off a few at a time.",
    ),
    direction(
        "TSplit's tree is shallower than agglomeration's, by this many levels",
        "Figure 11",
        3,
        1,
        "at least",
        lambda t: _depth(t, AVERAGE) - _depth(t, TSPLIT),
        stand_in=f"{_GENES}; {_OUR_LINKAGE}",
    ),
    direction(
        "TSplit's own leaf order needs no further step: its cost over the optimal order's",
        "Section 3",
        1,
        0.05,
        "at most",
        _order_cost,
        comment="The paper gives no figure; we read the claim as a cost close to the least.",
    ),
    absolute(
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
    untestable(
        "Sarcoma samples on the wrong side of the first supervised split",
        "Section 6.3",
        2,
        untestable="The sarcoma data are not available.",
    ),
)

CLAIMS = (*_ACCURACY, *_STABILITY, *_SPEED, *_STRUCTURE)
