"""Savage et al. (2009): Bayesian hierarchical clustering of microarray data."""

from hcbench.study.papers.base import Experiment, Paper
from hcbench.study.papers.bhc import experiments
from hcbench.study.papers.bhc.claims import CLAIMS
from hcbench.study.papers.bhc.figures import PLOTS, SUMMARIES

PAPER = Paper(
    key="bhc",
    title="Bayesian hierarchical clustering",
    citation="Savage et al. (2009), BMC Bioinformatics 10:242",
    introduction=(
        "The paper reports that BHC finds the number of clusters by itself, and gives purer and biologically "
        "more homogeneous clusters than complete linkage under uncentred correlation. Most of its figures "
        "could not be read in the copy that we had. For galactose, the values to meet are therefore those of "
        "the authors' R package and of SciPy on the same data; other claims are tested by their direction. "
        "The paper's 880 x 31 Arabidopsis matrix is not available. Its stand-in is 880 variable yeast genes, "
        "drawn anew for each seed, on four arrays from each of eight stresses (Gasch et al.)."
    ),
    experiments=(
        Experiment("galactose", experiments.galactose, ("galactose",), timed=False),
        Experiment("stress", experiments.stress, ("gasch_full",), timed=False),
        Experiment("arabidopsis", experiments.arabidopsis, ("arabidopsis",), timed=False),
        Experiment("scaling", experiments.scaling, ("gasch_full",)),
    ),
    claims=CLAIMS,
    plots=PLOTS,
    summaries=SUMMARIES,
)
