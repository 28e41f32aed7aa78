"""Bar-Joseph et al. (2003): k-ary clustering with optimal leaf ordering."""

from hcbench.study.papers.barjoseph import complexes, figures, staircase, timing
from hcbench.study.papers.barjoseph.claims import CLAIMS
from hcbench.study.papers.base import Experiment, Paper

PAPER = Paper(
    key="barjoseph",
    title="K-ary clustering and optimal leaf ordering",
    citation="Bar-Joseph, Demaine, Gifford, Srebro, Hamel and Jaakkola (2003). K-ary clustering with "
    "optimal leaf ordering for gene expression data.",
    introduction="The paper merges up to k clusters at a time, so that one chance similarity cannot decide "
    "a merge, and then finds the leaf order with the most similar neighbours. Its 30-gene set is rebuilt "
    "from the description and drawn many times. The yeast experiment uses Eisen's matrix as the paper does, "
    "but single MIPS complexes for its top-level categories. The chicken myc data cannot be had. The paper "
    "gives no values for its permutation test; we use alpha = 0.95 and r = 100, and show the effect of both.",
    experiments=(
        Experiment("staircase", staircase.recovery, timed=False),
        Experiment("complexes", complexes.enrichment, ("eisen",), timed=False),
        Experiment("readings", complexes.readings, ("eisen",), timed=False),
        Experiment("permutations", complexes.permutation_settings, ("eisen",), timed=False),
        Experiment("search", timing.searches, ("eisen",)),
        Experiment("ordering", timing.ordering, ("eisen",)),
    ),
    claims=CLAIMS,
    plots=figures.PLOTS,
    summaries=figures.SUMMARIES,
)
