"""Our approximate average linkage, judged like a paper against the targets set for it."""

from hcbench.study.papers.base import Experiment, Paper
from hcbench.study.papers.fast_linkage import experiments
from hcbench.study.papers.fast_linkage.claims import CLAIMS
from hcbench.study.papers.fast_linkage.figures import PLOTS, SUMMARIES

PAPER = Paper(
    key="fast_linkage",
    title="Fast linkage: approximate average linkage of a million rows",
    citation="hcbench's own method, fast_linkage",
    introduction=(
        "The method looks for each cluster's neighbours in a few k-means cells, merges by the distances of "
        "whole clusters, and searches again as they grow. Its defaults were chosen on Eisen's and Golub's "
        "genes and on other draws of the Gaussians. So was its treatment of gaps, "
        "though only after a simpler one "
        "had fallen just short on Gasch's GO25. Up to 10,000 rows it would be exact, so here it "
        "approximates at least nine tenths of the merges at every size. Gasch keeps its gaps, and all trees "
        "use correlation. For equal time, HappieClust gets more and more distances until it takes at least "
        "as long. The Gaussians have 45 clusters in 50 columns; data without clusters are harder."
    ),
    experiments=(
        Experiment("gasch", experiments.gasch, ("gasch",)),
        Experiment("hsmm", experiments.hsmm, ("hsmm",)),
        Experiment("sizes", experiments.sizes),
        Experiment("million", experiments.million),
    ),
    claims=CLAIMS,
    plots=PLOTS,
    summaries=SUMMARIES,
)
