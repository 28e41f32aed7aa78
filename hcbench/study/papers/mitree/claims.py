"""What the paper claims, and how near is near enough."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from hcbench.study.papers.base import Claim, Measure, Tables, absolute, direction, own, untestable
from hcbench.study.papers.mitree.comparison import AS_PUBLISHED, EQUAL, INDICES, KMEANS, MITREE, SOM, STARTS
from hcbench.study.papers.mitree.experiments import PUBLISHED_THRESHOLD, SUPERVISED
from hcbench.study.stats.anova import repeated_measures

#: The means of the paper's Table 2, in the order of INDICES.
TABLE_2 = {
    "iris": {
        MITREE: (1.000, 0.997, 0.977, 0.786, 0.978),
        KMEANS: (0.914, 0.994, 0.728, 0.783, 0.979),
        SOM: (1.000, 0.997, 0.977, 0.785, 0.979),
    },
    "golub": {
        MITREE: (0.999, 0.778, 0.478, 0.108, 0.312),
        KMEANS: (0.896, 0.742, 0.069, 0.135, 0.384),
        SOM: (0.932, 0.738, 0.361, 0.147, 0.534),
    },
}
NAMES = {"iris": "Iris", "golub": "Leukaemia", "cho": "Yeast cell cycle", "iyer": "Fibroblasts"}
COURSES = ("cho", "iyer")

_GENES = "50 genes chosen again by Golub's rule, with the training labels, and left untransformed"
_CHO = "the 826 yeast genes of largest fold change, as the paper's filter passes far more in our copy"
_RIVALS = "scikit-learn and MiniSom for the CLUSTER program"
_COURSES = f"{_RIVALS}; {_CHO}"

_NO_BATCH = (
    "In our copy, training and test samples do not differ on these genes: that division has an incision "
    "index near 1, so no search for a high index could find it. The paper's matrix must have differed "
    "between the two sets in a way that the public one does not."
)
_SCALE = "The paper does not say how it scaled the values. Table 1 also has the result on their logarithms."
_OTHER_CLUSTERS = "Our four clusters are not the paper's, which followed the training and test sets."
_STRONG_RIVALS = "Our rivals work on standardised rows; the paper does not say how it ran its own."
_LEVEL = "On standardised rows K-means optimises almost the same quantity as MITree-K."
_ONE_GRAPH = "Our genes are not exactly the paper's."


def across_k(trials: pd.DataFrame, index: str, starts: str) -> float:
    """The p-value of the three methods' difference, with the numbers of clusters as repeated measures."""
    wide = trials.pivot(index=["method", "seed"], columns="k", values=index).dropna()
    return repeated_measures({method: wide.loc[method] for method in STARTS[starts][1]}).groups.p


def _iris(k: int) -> Measure:
    return lambda tables: tables["iris_accuracy"].query(f"k == {k}").right


def _golub(task: str, k: int) -> Measure:
    def right(tables: Tables) -> Any:
        table = tables["golub_accuracy"]
        return table.right[(table.genes == SUPERVISED) & table.task.str.startswith(task) & (table.k == k)]

    return right


def _index(name: str, index: str) -> Measure:
    return lambda tables: tables[f"{name}_trials"].query(f"method == '{MITREE}'")[index].dropna()


def _largest_gap(name: str, method: str) -> Measure:
    def gap(tables: Tables) -> float:
        means = tables[f"{name}_trials"].query(f"method == '{method}'")[list(INDICES)].mean()
        return float(np.abs(means - np.array(TABLE_2[name][method])).max())

    return gap


def _count(names: Sequence[str], indices: Sequence[str], condition: str, starts: str) -> Measure:
    """How many of the tests of these data sets and indices meet the condition."""

    def count(tables: Tables) -> int:
        tests = pd.concat([tables[f"{name}_tests"] for name in names], ignore_index=True)
        return len(tests[tests.measure.isin(indices) & (tests.starts == starts)].query(condition))

    return count


def _counted(claim: Claim, names: Sequence[str], indices: Sequence[str], condition: str) -> Claim:
    """A claim on a count of tests: at equal starts and, as its second reading, as the paper ran them."""
    return replace(claim, measure=_count(names, indices, condition, EQUAL)).also(
        "With 20 starts for MITree-K and one for each rival",
        measure=_count(names, indices, condition, AS_PUBLISHED),
    )


def _differ_across_k(tables: Tables) -> int:
    trials = [tables[f"{name}_trials"] for name in COURSES]
    return sum(across_k(table, index, AS_PUBLISHED) < 0.0005 for table in trials for index in INDICES)


def _favour_across_k(tables: Tables) -> int:
    """The paper has MITree-K ahead on every index but average separation."""
    count = 0
    for name, index in product(COURSES, ("C", "H_avg", "H_min", "T_max")):
        trials, (pair, trio) = tables[f"{name}_trials"], STARTS[EQUAL]
        means = INDICES[index][1] * trials.groupby("method")[index].mean()
        leads = means[pair[0]] > means[pair[1]] and means[trio[0]] > means[SOM]
        count += int(leads and across_k(trials, index, EQUAL) < 0.0005)
    return count


def _rounds(tables: Tables) -> Any:
    trials = pd.concat([tables[f"{name}_trials"] for name in COURSES])
    return trials[trials.method == MITREE].groupby("seed").rounds.mean()


_BEATS_BOTH = "mitree_beats_kmeans and mitree_beats_som"
_BEAT_KMEANS = "mitree_beats_kmeans and som_beats_kmeans"

# fmt: off
_ACCURACY = (
    own("Iris, K = 2: flowers rightly told apart as setosa or not, of 150", "Section 4.1",
          150, 1, "at least", _iris(2)),
    own("Iris, K = 3: flowers with their species, of 150", "Section 4.1", 145, 1, "at least", _iris(3)),
    absolute("Leukaemia, K = 2: samples divided as training and test set, of 72", "Table 1",
             72, 3, "at least", _golub("training", 2), _GENES, comment=_NO_BATCH),
    absolute("Leukaemia, K = 3: samples in a cluster of their disease, of 72", "Table 1",
             70, 2, "at least", _golub("ALL", 3), _GENES, comment=_SCALE),
    absolute("Leukaemia, K = 4: samples in a cluster of their disease, of 72", "Table 1",
             70, 2, "at least", _golub("ALL", 4), _GENES, comment=_SCALE),
    absolute("Leukaemia, K = 4: samples in the cluster of their disease and set, of 72", "Table 1",
             70, 3, "at least", _golub("disease", 4), _GENES, comment=_NO_BATCH),
    absolute("Leukaemia training set, K = 3: samples with their kind (B-ALL, T-ALL, AML), of 38",
             "Section 4.1", 36, 1, "at least", _golub("B-ALL", 3), _GENES, comment=_SCALE),
)

_TABLE_2 = (
    *(
        make(f"{NAMES[name]}: {INDICES[index][0]} of MITree-K", "Table 2",
             value, tolerance, "near", _index(name, index), stand_in, comment=comment)
        for make, name, tolerance, stand_in, comment in (
            (own, "iris", 0.01, "", ""), (absolute, "golub", 0.05, _GENES, _OTHER_CLUSTERS)
        )
        for index, value in zip(INDICES, TABLE_2[name][MITREE], strict=True)
    ),
    *(
        make(f"{NAMES[name]}: largest gap to the five published indices of {method}", "Table 2",
             0, 0.05, "at most", _largest_gap(name, method), stand_in, comment=_STRONG_RIVALS)
        for make, name, stand_in in ((own, "iris", _RIVALS), (absolute, "golub", f"{_RIVALS}; {_GENES}"))
        for method in (KMEANS, SOM)
    ),
    _counted(own("Iris: of consistency and the two homogeneities, those where MITree-K and SOM beat K-means",
                 "Table 2", 3, 0.5, "at least", stand_in=_RIVALS),
             ["iris"], ["C", "H_avg", "H_min"], _BEAT_KMEANS),
    _counted(own("Iris: separation indices on which the methods do not differ significantly, of 2",
                 "Table 2", 2, 0.5, "at least", stand_in=_RIVALS,
                 comment="A method that hardly varies between trials makes a small difference significant."),
             ["iris"], ["T_avg", "T_max"], "p >= 0.05"),
    _counted(direction("Leukaemia: of the indices but maximum separation, those where MITree-K beats both "
                       "rivals", "Table 2", 4, 0.5, "at least", stand_in=f"{_RIVALS}; {_GENES}"),
             ["golub"], list(INDICES)[:4], _BEATS_BOTH),
)

_TIME_COURSES = (
    _counted(direction("Settings where MITree-K is the most consistent, of 10 (the paper says most)",
                       "Figure 5", 6, 0, "at least", stand_in=_COURSES, comment=_LEVEL),
             COURSES, ["C"], "mitree_leads"),
    direction("Settings where consistency differs at p < 0.0005 in MITree-K's favour, of 10 (the paper says "
              "most)", "Figure 5", 6, 0, "at least",
              _count(COURSES, ["C"], "p < 0.0005 and mitree_leads", EQUAL), _COURSES, comment=_LEVEL,
    ).also("It differs in any method's favour, where only MITree-K restarts", published=10, tolerance=1,
           measure=_count(COURSES, ["C"], "p < 0.0005", AS_PUBLISHED)),
    direction("Indices that differ in MITree-K's favour at p < 0.0005 by repeated-measures ANOVA, of 4 on "
              "each of 2 sets", "Section 4.2", 8, 1, "at least", _favour_across_k, _COURSES, comment=_LEVEL,
    ).also("All 5 differ in any method's favour, where only MITree-K restarts", published=10,
           measure=_differ_across_k),
    *(
        _counted(direction(f"Settings where MITree-K has significantly the best {INDICES[index][0]}, of 10",
                           "Figure 6", 10, 1, "at least", stand_in=_COURSES, comment=_LEVEL),
                 COURSES, [index], _BEATS_BOTH)
        for index in ("H_avg", "H_min", "T_max")
    ),
    _counted(direction("Settings where MITree-K and SOM beat K-means in average separation, of 10 "
                       "(a tendency)", "Figure 6", 6, 0.5, "at least", stand_in=_COURSES),
             COURSES, ["T_avg"], _BEAT_KMEANS),
    absolute("Rounds until the centres settle (the paper says 3 to 7)", "Section 5",
             5, 2, "near", _rounds, _CHO),
)

_GRAPH = (
    absolute("Yeast, 20 clusters: similarity threshold by a permutation test", "Figure 7",
             PUBLISHED_THRESHOLD, 0.05, "near", lambda tables: tables["graph_seeds"].threshold, _CHO,
             comment="The paper does not describe its test. Ours shuffles each gene and clusters again."),
    absolute("Yeast, 20 clusters: connected graphs at a threshold of 0.25", "Figure 7",
             3, 1, "near", lambda tables: tables["graph_seeds"].graphs, _CHO, comment=_ONE_GRAPH),
    absolute("Yeast, 20 clusters: clusters without an edge at a threshold of 0.25", "Figure 7",
             3, 1, "near", lambda tables: tables["graph_seeds"].alone, _CHO, comment=_ONE_GRAPH),
    untestable("Similarity of the cell-cycle clusters A and B (and 0.27 of B and C)", "Figure 7", 0.36,
          untestable="The paper does not list the genes of these clusters."),
)
# fmt: on

CLAIMS = (*_ACCURACY, *_TABLE_2, *_TIME_COURSES, *_GRAPH)
