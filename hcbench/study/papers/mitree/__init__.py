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
        "than K-means and self-organising maps. MITree-K keeps the best of 20 starts here. The rivals are "
        "scikit-learn's K-means from one random start and MiniSom, both on standardised rows, in place of "
        "the CLUSTER program. K-means with 20 starts is shown as well, but is not part of the paper's tests. "
        "Each method has 30 trials. The 50 leukaemia genes were chosen with the training labels, as in the "
        "paper; Table 1 also gives a filter without labels."
    ),
    experiments=(
        Experiment("iris", experiments.iris),
        Experiment("golub", experiments.golub, ("golub_raw",)),
        Experiment("cho", experiments.cho, ("cho",)),
        Experiment("iyer", experiments.iyer, ("iyer",)),
        Experiment("graph", experiments.graph, ("cho",)),
    ),
    claims=CLAIMS,
    plots=PLOTS,
    summaries=SUMMARIES,
)
