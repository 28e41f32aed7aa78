"""TSplit: clustering by repeated bisection (Wang, Scharenbroich, Hart, Wold and Mjolsness, 2003)."""

from hcbench.methods.tsplit.histogram import estimate_clusters
from hcbench.methods.tsplit.supervised import SplitClassifier, supervised_tsplit
from hcbench.methods.tsplit.unsupervised import Bisection, bisect, tsplit

__all__ = ["Bisection", "SplitClassifier", "bisect", "estimate_clusters", "supervised_tsplit", "tsplit"]
