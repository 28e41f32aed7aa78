"""Kim, Kohane and Ohno-Machado (2002): MITree-K against K-means and self-organising maps."""

from hcbench.study.papers.base import Experiment, Paper
from hcbench.study.papers.mitree import experiments
from hcbench.study.papers.mitree.claims import CLAIMS
from hcbench.study.papers.mitree.figures import PLOTS, SUMMARIES

PAPER = Paper(
    key="mitree",
    title="MITree-K",
    citation="Kim, Kohane and Ohno-Machado (2002), Journal of Biomedical Informatics 35:25",
    introduction=(
        "The paper reports that MITree-K is more accurate, more consistent between runs and more homogeneous "
        "than K-means and self-organising maps. The rivals are scikit-learn's K-means and MiniSom, both on "
        "standardised rows, in place of the CLUSTER program. Verdicts compare each pair of methods at equal "
        "starts: MITree-K and K-means at 20 each, and the map, which is too slow to restart, against one "
        "start of either. The second readings let only MITree-K restart, as the paper seems to. Each method "
        "has 30 trials, and consistency is measured on 15 disjoint pairs of them, so that its values are "
        "independent. "
        "The 50 leukaemia genes were chosen with the training labels, as in the "
        "paper; Table 1 also gives a filter without labels."
    ),
    experiments=(
        Experiment("iris", experiments.iris, timed=False),
        Experiment("golub", experiments.golub, ("golub_raw",), timed=False),
        Experiment("cho", experiments.cho, ("cho",), timed=False),
        Experiment("iyer", experiments.iyer, ("iyer",), timed=False),
        Experiment("graph", experiments.graph, ("cho",), timed=False),
    ),
    claims=CLAIMS,
    plots=PLOTS,
    summaries=SUMMARIES,
)
