"""What the paper claims, and how near is near enough."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hcbench.study.papers.base import Claim, Tables
from hcbench.study.papers.mitree.comparison import INDICES, KMEANS, MITREE, RIVALS, SOM
from hcbench.study.papers.mitree.experiments import PUBLISHED_THRESHOLD, SUPERVISED
from hcbench.study.stats.anova import repeated_measures

Measure = Callable[[Tables], Any]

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
_SCALE = (
    "The paper does not say how it scaled the values. On their logarithms we come within one sample of "
    "its figure (see Table 1)."
)
_OTHER_CLUSTERS = (
    "Our four clusters are not the paper's, which followed the training and test sets. On iris, where the "
    "data are surely the same, all five indices agree to three decimals."
)
_STRONG_RIVALS = (
    "The gap is largest in minimum homogeneity, where our rivals, which work on standardised rows, do much "
    "better than the paper's."
)
_LEVEL = (
    "The three methods are nearly level: their consistency and average homogeneity differ by under 0.02. "
    "On standardised rows K-means optimises almost the same quantity as MITree-K, and the map is the best "
    "with many clusters. The paper's lead probably came from weaker rivals, as its Table 2 suggests."
)
_ONE_GRAPH = "Our genes are not exactly the paper's. At this threshold most clusters chain into one graph."


def across_k(trials: pd.DataFrame, index: str) -> float:
    """The p-value of the methods' difference, with the numbers of clusters as repeated measures."""
    wide = trials.pivot(index=["method", "seed"], columns="k", values=index)
    return repeated_measures({method: wide.loc[method] for method in RIVALS}).groups.p


def _iris(k: int) -> Measure:
    return lambda tables: tables["iris_accuracy"].query(f"k == {k}").right


def _golub(task: str, k: int) -> Measure:
    def right(tables: Tables) -> Any:
        table = tables["golub_accuracy"]
        return table.right[(table.genes == SUPERVISED) & table.task.str.startswith(task) & (table.k == k)]

    return right


def _index(name: str, index: str) -> Measure:
    return lambda tables: tables[f"{name}_trials"].query(f"method == '{MITREE}'")[index]


def _largest_gap(name: str, method: str) -> Measure:
    def gap(tables: Tables) -> float:
        means = tables[f"{name}_trials"].query(f"method == '{method}'")[list(INDICES)].mean()
        return float(np.abs(means - np.array(TABLE_2[name][method])).max())

    return gap


def _count(names: Sequence[str], indices: Sequence[str], condition: str) -> Measure:
    """How many of the tests of these data sets and indices meet the condition."""

    def count(tables: Tables) -> int:
        tests = pd.concat([tables[f"{name}_tests"] for name in names], ignore_index=True)
        return len(tests[tests.measure.isin(indices)].query(condition))

    return count


def _times_most_consistent(tables: Tables) -> int:
    means = (tables[f"{name}_trials"].pivot_table("C", "k", "method")[list(RIVALS)] for name in COURSES)
    return sum(int((table.idxmax(axis=1) == MITREE).sum()) for table in means)


def _significant_across_k(tables: Tables) -> int:
    return sum(across_k(tables[f"{name}_trials"], index) < 0.0005 for name in COURSES for index in INDICES)


def _rounds(tables: Tables) -> Any:
    trials = pd.concat([tables[f"{name}_trials"] for name in COURSES])
    return trials[trials.method == MITREE].groupby("seed").rounds.mean()


_BEATS_BOTH = "mitree_beats_kmeans and mitree_beats_som"
_BEAT_KMEANS = "mitree_beats_kmeans and som_beats_kmeans"

# fmt: off
_ACCURACY = (
    Claim("Iris, K = 2: flowers rightly told apart as setosa or not, of 150", "Section 4.1",
          150, 1, "at least", _iris(2)),
    Claim("Iris, K = 3: flowers with their species, of 150", "Section 4.1", 145, 1, "at least", _iris(3)),
    Claim("Leukaemia, K = 2: samples divided as training and test set, of 72", "Table 1",
          72, 3, "at least", _golub("training", 2), _GENES, comment=_NO_BATCH),
    Claim("Leukaemia, K = 3: samples in a cluster of their disease, of 72", "Table 1",
          70, 2, "at least", _golub("ALL", 3), _GENES, comment=_SCALE),
    Claim("Leukaemia, K = 4: samples in a cluster of their disease, of 72", "Table 1",
          70, 2, "at least", _golub("ALL", 4), _GENES, comment=_SCALE),
    Claim("Leukaemia, K = 4: samples in the cluster of their disease and set, of 72", "Table 1",
          70, 3, "at least", _golub("disease", 4), _GENES, comment=_NO_BATCH),
    Claim("Leukaemia training set, K = 3: samples with their kind (B-ALL, T-ALL, AML), of 38", "Section 4.1",
          36, 1, "at least", _golub("B-ALL", 3), _GENES, comment=_SCALE),
)

_TABLE_2 = (
    *(
        Claim(f"{NAMES[name]}: {INDICES[index][0]} of MITree-K", "Table 2",
              value, tolerance, "near", _index(name, index), stand_in, comment=comment)
        for name, tolerance, stand_in, comment in (
            ("iris", 0.01, "", ""), ("golub", 0.05, _GENES, _OTHER_CLUSTERS)
        )
        for index, value in zip(INDICES, TABLE_2[name][MITREE], strict=True)
    ),
    *(
        Claim(f"{NAMES[name]}: largest gap to the five published indices of {method}", "Table 2",
              0, 0.05, "at most", _largest_gap(name, method), _RIVALS,
              comment="" if (name, method) == ("iris", SOM) else _STRONG_RIVALS)
        for name in TABLE_2
        for method in (KMEANS, SOM)
    ),
    Claim("Iris: of consistency and the two homogeneities, those where MITree-K and SOM beat K-means",
          "Table 2", 3, 0.5, "at least", _count(["iris"], ["C", "H_avg", "H_min"], _BEAT_KMEANS), _RIVALS),
    Claim("Iris: separation indices on which the methods do not differ significantly, of 2",
          "Table 2", 2, 0.5, "at least", _count(["iris"], ["T_avg", "T_max"], "p >= 0.05"), _RIVALS,
          comment="The differences are under 0.02 but significant: K-means ends in a worse partition from "
          "some starts, while the other two hardly vary."),
    Claim("Leukaemia: of the indices but maximum separation, those where MITree-K beats both rivals",
          "Table 2", 4, 0.5, "at least", _count(["golub"], list(INDICES)[:4], _BEATS_BOTH),
          f"{_RIVALS}; {_GENES}",
          comment="MITree-K has the best mean on all four, but its lead over the map in homogeneity is not "
          "significant."),
)

_TIME_COURSES = (
    Claim("Settings where MITree-K is the most consistent, of 10 (the paper says most)", "Figure 5",
          6, 0.5, "at least", _times_most_consistent, _COURSES, comment=_LEVEL),
    Claim("Settings where consistency differs between the methods at p < 0.0005, of 10", "Figure 5",
          10, 1, "at least", _count(COURSES, ["C"], "p < 0.0005"), _COURSES),
    Claim("Indices that differ at p < 0.0005 by repeated-measures ANOVA, of 5 on each of 2 sets",
          "Section 4.2", 10, 1, "at least", _significant_across_k, _COURSES,
          comment="Consistency and average homogeneity differ, but not in MITree-K's favour. The other "
          "indices vary much between trials, and miss this strict level on one set or both."),
    *(
        Claim(f"Settings where MITree-K has significantly the best {INDICES[index][0]}, of 10", "Figure 6",
              10, 1, "at least", _count(COURSES, [index], _BEATS_BOTH), _COURSES, comment=_LEVEL)
        for index in ("H_avg", "H_min", "T_max")
    ),
    Claim("Settings where MITree-K and SOM beat K-means in average separation, of 10 (a tendency)",
          "Figure 6", 6, 0.5, "at least", _count(COURSES, ["T_avg"], _BEAT_KMEANS), _COURSES,
          comment="Average separation is the same for all three to within 0.01."),
    Claim("Rounds until the centres settle (the paper says 3 to 7)", "Section 5",
          5, 2, "near", _rounds, _CHO),
)

_GRAPH = (
    Claim("Yeast, 20 clusters: similarity threshold by a permutation test", "Figure 7",
          PUBLISHED_THRESHOLD, 0.05, "near", lambda tables: tables["graph_seeds"].threshold, _CHO,
          comment="The paper does not describe its test. Ours shuffles each gene and clusters again."),
    Claim("Yeast, 20 clusters: connected graphs at a threshold of 0.25", "Figure 7",
          3, 1, "near", lambda tables: tables["graph_seeds"].graphs, _CHO, comment=_ONE_GRAPH),
    Claim("Yeast, 20 clusters: clusters without an edge at a threshold of 0.25", "Figure 7",
          3, 1, "near", lambda tables: tables["graph_seeds"].alone, _CHO, comment=_ONE_GRAPH),
    Claim("Similarity of the cell-cycle clusters A and B (and 0.27 of B and C)", "Figure 7", 0.36,
          untestable="The paper does not list the genes of these clusters."),
)
# fmt: on

CLAIMS = (*_ACCURACY, *_TABLE_2, *_TIME_COURSES, *_GRAPH)
