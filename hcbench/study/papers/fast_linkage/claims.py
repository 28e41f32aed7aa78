"""The targets set for fast_linkage. None has a tolerance."""

from functools import partial

import pandas as pd

from hcbench.study.papers.base import Claim, Tables
from hcbench.study.papers.fast_linkage.experiments import DROPPED, EXACT, FAST, HAPPIECLUST, OTHER

DATASETS = {"gasch": "Gasch", "hsmm": "HSMM"}
SCORES = {"jdr": "JDR", "conservation": "conservation of subtrees over 200 leaves", "go25": "GO25"}

_at_least = partial(Claim, where="Target", sense="at least")
_at_most = partial(Claim, where="Target", sense="at most")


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


def _quality(dataset: str) -> list[Claim]:
    title, annotated = DATASETS[dataset], dataset == "gasch"
    floors = {"approximate_share": 0.89, "jdr": 0.99} | ({"go25": 0.9} if annotated else {})
    names = SCORES | {"approximate_share": "share of merges chosen by the approximate search"}
    leads = [("conservation", DROPPED, "the exact tree with 10% of conditions dropped")]
    leads += [
        (score, HAPPIECLUST, "HappieClust at equal time") for score in SCORES if annotated or score != "go25"
    ]
    return [
        *(
            _at_least(
                f"{title}: {names[score]}",
                published=floor,
                measure=partial(_score, dataset=dataset, score=score),
            )
            for score, floor in floors.items()
        ),
        *(
            _at_least(
                f"{title}: lead in {SCORES[score]} over {words}",
                published=0,
                measure=partial(_lead, dataset=dataset, score=score, rival=rival),
            )
            for score, rival, words in leads
        ),
    ]


CLAIMS = (
    *_quality("gasch"),
    *_quality("hsmm"),
    _at_least(
        "200,000 x 50: speed over that of our exact linkage",
        published=4,
        measure=lambda t: _largest(t).seconds[EXACT] / _largest(t).seconds[FAST],
    ),
    _at_least("200,000 x 50: JDR", published=0.98, measure=lambda t: _largest(t).jdr[FAST]),
    _at_most(
        "1,000,000 x 50: peak memory of the whole process, input included, in GB",
        published=4,
        measure=lambda t: t["million"].process_peak_mb.max() / 1000,
    ),
    _at_most(
        "1,000,000 x 50: time over that of 100,000 rows",
        published=15,
        measure=_growth,
        comment="Ten times the rows make more than ten times the comparisons, because the cells and "
        "their number both still grow, and the data leave the processor's cache. Timing noise can turn "
        "this verdict.",
    ),
)
