"""Wang et al. (2003): top-down splitting against K-means and agglomeration."""

from hcbench.study.papers.base import Experiment, Paper
from hcbench.study.papers.tsplit import real, synthetic, timing
from hcbench.study.papers.tsplit.claims import CLAIMS
from hcbench.study.papers.tsplit.figures import PLOTS, SUMMARIES

PAPER = Paper(
    key="tsplit",
    title="TSplit",
    citation=(
        "Wang, Scharenbroich, Hart, Wold and Mjolsness (2003), "
        "Clustering analysis of microarray gene expression data by splitting algorithm"
    ),
    introduction=(
        "The paper reports that splitting from the top is as accurate as agglomeration, stable, and much "
        "faster. Its synthetic data are only described, so we draw our own: 45 clusters of equal size, with "
        "the variance ratio read as a ratio of standard deviations. Each of its scores comes from one draw, "
        "and ours from five; no two settings share a seed. "
        "Average linkage cut at 45 clusters stands in for XCluster, and Golub's "
        "leukaemia samples for the sarcomas."
    ),
    experiments=(
        Experiment("accuracy", synthetic.accuracy, timed=False),
        Experiment("variants", synthetic.variants, timed=False),
        Experiment("consistency", synthetic.consistency, timed=False),
        Experiment("against_truth", synthetic.against_truth, timed=False),
        Experiment("fitness", synthetic.fitness, timed=False),
        Experiment("histogram", synthetic.histogram, timed=False),
        Experiment("scaling", timing.scaling),
        Experiment("threads", timing.threads),
        Experiment("depth", real.depth, ("eisen",), timed=False),
        Experiment("yeast", real.yeast, ("eisen",), timed=False),
        Experiment("supervised", real.supervised, ("golub_raw",), timed=False),
    ),
    claims=CLAIMS,
    plots=PLOTS,
    summaries=SUMMARIES,
)
