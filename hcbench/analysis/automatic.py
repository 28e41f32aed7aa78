"""The command's tree and automatic cut as one method, so that the study can judge the cut."""

from hcbench.analysis.cutting import cut_tree
from hcbench.core.clustering import Clustering
from hcbench.core.distances import prepare
from hcbench.core.types import MatrixLike
from hcbench.methods.linkage import linkage


def average_with_cut(X: MatrixLike, metric: str = "correlation", rule: str = "auto") -> Clustering:
    tree = linkage(X, "average", metric, undefined="unrelated").tree
    assert tree is not None
    return Clustering(tree, cut_tree(tree, prepare(X, metric, undefined="unrelated"), rule=rule).labels)
