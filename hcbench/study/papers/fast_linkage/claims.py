"""The targets set for fast_linkage."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from hcbench.study.papers.base import Claim, Tables, target
from hcbench.study.papers.common import DROPPED, ONE_DROPPED
from hcbench.study.papers.fast_linkage.experiments import EXACT, FAST, HAPPIECLUST, OTHER
from hcbench.study.papers.measures import AGREEMENT

DATASETS = {"gasch": "Gasch", "hsmm": "HSMM"}
SCORES = {
    "jdr": "JDR",
    "cut_agreement": AGREEMENT,
    "conservation": "conservation of subtrees over 200 leaves",
    "go25": "GO25",
}

_RIVALS = {
    HAPPIECLUST: "HappieClust at equal time",
    DROPPED: "the exact tree with 10% of conditions dropped",
    ONE_DROPPED: "the exact tree with one condition dropped",
}


def _score(t: Tables, dataset: str, score: str, method: str = FAST) -> pd.Series:
    runs = t[dataset]
    return runs[(runs.method == method) & (runs.setting != OTHER)].set_index("seed")[score]


def _lead(t: Tables, dataset: str, score: str, rival: str) -> pd.Series:
    return _score(t, dataset, score) - _score(t, dataset, score, rival)


def _largest(t: Tables) -> pd.DataFrame:
    return t["sizes"][t["sizes"].rows == t["sizes"].rows.max()].set_index("method")


def _growth(t: Tables) -> float:
    seconds = t["million"].groupby("rows").seconds.median()
    return seconds.iloc[-1] / seconds.iloc[0]


def _leading(dataset: str, score: str, rival: str) -> Claim:
    quantity = f"{DATASETS[dataset]}: lead in {SCORES[score]} over {_RIVALS[rival]}"
    return target(quantity, "at least", 0, partial(_lead, dataset=dataset, score=score, rival=rival))


def _quality(dataset: str, floors: dict[str, float]) -> Iterator[Claim]:
    names = SCORES | {"approximate_share": "share of merges chosen by the approximate search"}
    for score, floor in {"approximate_share": 0.89, "jdr": 0.99, **floors}.items():
        measure = partial(_score, dataset=dataset, score=score)
        yield target(f"{DATASETS[dataset]}: {names[score]}", "at least", floor, measure)
    yield _leading(dataset, "conservation", DROPPED)
    for score in ("jdr", "conservation", *floors):
        yield _leading(dataset, score, HAPPIECLUST)


CLAIMS = (
    *_quality("gasch", {"go25": 0.9}),
    *_quality("hsmm", {}),
    target(
        "200,000 x 50: speed over that of our exact linkage",
        "at least",
        4,
        lambda t: _largest(t).seconds[EXACT] / _largest(t).seconds[FAST],
    ),
    target("200,000 x 50: JDR", "at least", 0.98, lambda t: _largest(t).jdr[FAST]),
    target(
        "1,000,000 x 50: peak memory of the whole process, input included, in GB",
        "at most",
        4,
        lambda t: t["million"].process_peak_mb.max() / 1000,
    ),
    target(
        "1,000,000 x 50: time over that of 100,000 rows",
        "at most",
        15,
        _growth,
        "Ten times the rows make more than ten times the comparisons, because the cells and their number "
        "both still grow, and the data leave the processor's cache. Timing noise can turn this verdict.",
    ),
    *(_leading(dataset, "cut_agreement", rival) for dataset in DATASETS for rival in (ONE_DROPPED, DROPPED)),
)
