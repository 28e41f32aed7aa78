"""Our refined TSplit, judged like a paper against the targets set for it."""

from hcbench.study.papers.base import Experiment, Paper
from hcbench.study.papers.refine import experiments
from hcbench.study.papers.refine.findings import CLAIMS, PLOTS, SUMMARIES

PAPER = Paper(
    key="refine",
    title="Refined TSplit",
    citation="hcbench's own variant, tsplit(refine=True)",
    introduction=(
        "The variant splits by largest gain, merges back by Ward's distance, reassigns rows, and then halves "
        "and merges by likelihood. It was developed on other seeds than those reported, and without the "
        "cancer sets. The last step was added after a first run had shown Ward linkage ahead in one "
        "setting with unequal spreads. "
        "The synthetic clusters are spherical Gaussians, which is the model that its reassignment assumes, "
        "so de Souto's 35 labelled cancer sets are the harder test. The sets of one cancer study count once. "
        "The twelve settings come from one generator, and their intervals are over draws of it. "
        "TSplit is shown in both of the paper's forms: with its merge-back, and by plain truncation."
    ),
    experiments=(
        Experiment("synthetic", experiments.synthetic),
        Experiment("cancer", experiments.cancer, ("cancer",), timed=False),
    ),
    claims=CLAIMS,
    plots=PLOTS,
    summaries=SUMMARIES,
)
