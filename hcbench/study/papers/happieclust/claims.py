"""The paper's quantitative claims, each with the tolerance that it is judged by."""

import pandas as pd

from hcbench.study.papers.base import Claim
from hcbench.study.papers.happieclust import measures
from hcbench.study.papers.happieclust.common import LARGE_SHARE, MEDIUM_SHARE
from hcbench.study.papers.happieclust.quality import DROPPED, HAPPIECLUST
from hcbench.study.papers.happieclust.timing import ALL_PAIRS, APPROXIMATE, SCIPY

_HSMM = "HSMM (16,725 x 271) for Shyamsundar05"
_GASCH = "Gasch (2,993 x 173) with yeast GO for Shyamsundar05, at equal shares of all pairs"
_GASCH_LARGE = f"Gasch with yeast GO for Lukk08, at its {LARGE_SHARE:.0%} of all pairs"
_HSMM_LARGE = f"HSMM for Lukk08, at its {LARGE_SHARE:.0%} of all pairs"
_GENERATED = "Generated Gaussians with as many conditions"

_FEW_A_GENE = (
    "Enrichment is kept less well than in the paper, though more distances help. At an equal share of all "
    "pairs, Gasch has several times fewer distances a gene than the paper's data had."
)
_PER_GENE = (
    "At the paper's share of all pairs, Gasch has 60 distances a gene. With the paper's 449 a gene the claim "
    "holds (see the figure), but that is 30% of all pairs."
)

_SPEED = (
    Claim(
        "Time grows almost linearly with the number of distances: exponent from 10^6 to 10^7 (6 s to 50 s)",
        "Figures 3 and 5",
        0.92,
        0.15,
        "near",
        measures.time_exponent,
        _HSMM,
        comment="Work that does not depend on the number of distances, such as standardising the rows, is "
        "now a visible part of a short run. That can only lower the exponent.",
    ),
    Claim(
        "The similarity join takes under 10% of the time",
        "Running time experiments",
        0.10,
        0.02,
        "at most",
        lambda t: (
            measures.by_distances(t, "join").sum(axis=1) / measures.by_distances(t, "seconds").sum(axis=1)
        ),
        _HSMM,
        comment="All stages are far quicker than in 2008, and the share of the join is near this limit.",
    ),
    Claim(
        "Other numbers of pivots and heuristic shares change the time by under 30% (or under 3 s, which "
        "is now trivial)",
        "Running time experiments",
        0.30,
        0.05,
        "at most",
        measures.time_deviation,
        _GENERATED,
        comment="These runs are so short that noise alone can move them by this much. All are well within "
        "the 3 s that the paper also allows.",
    ),
    Claim(
        "With 123 conditions, agglomeration is the slowest stage: share of runs",
        "Running time experiments",
        1,
        0,
        "at least",
        lambda t: measures.default_stages(t, 123).idxmax(axis=1) == "agglomeration",
        _GENERATED,
    ),
    Claim(
        "With 5,896 conditions, most of the time goes to distances",
        "Running time experiments",
        0.5,
        0.05,
        "at least",
        lambda t: measures.default_stages(t, 5896).distances,
        _GENERATED,
    ),
    Claim(
        "Over ten times as fast as full linkage that computes every distance in turn (SciPy)",
        "Abstract",
        10,
        2,
        "at least",
        measures.time_ratio(SCIPY, APPROXIMATE),
        "Half of HSMM's genes; SciPy for EPCLUST",
    ),
    Claim(
        "A JDR of 0.8 is reached over ten times as fast as the fastest full linkage (hcbench's own)",
        "Figure 5",
        10,
        2,
        "at least",
        measures.gain_over_exact,
        _HSMM,
        comment="Exact linkage now works by matrix products, which cost far less a distance than scattered "
        "pairs do. Besides, a JDR of 0.8 says little on HSMM, where a random tree has 0.73.",
    ),
    Claim(
        "With all distances it takes about four times as long as full linkage (612 s against 145 s)",
        "Figure 5",
        4.2,
        1,
        "at most",
        measures.time_ratio(ALL_PAIRS, SCIPY),
        "A quarter of HSMM's genes; SciPy for EPCLUST",
    ),
    Claim(
        "The running time can be set beforehand: time used over time allowed, at its worst",
        "Conclusion",
        1,
        0.1,
        "at most",
        lambda t: (t["budgets"].seconds / t["budgets"].budget).groupby(t["budgets"].seed).max(),
        _HSMM,
    ),
)

_CHOICE_OF_PAIRS = (
    Claim(
        "One pivot picks shorter distances than chance, and 20 shorter still: share of runs",
        "Figure 1",
        1,
        0,
        "at least",
        measures.pivots_shorten,
        "Gasch and HSMM for Shyamsundar05",
    ),
    Claim(
        "A graph of n log n random distances is almost always connected: share of runs",
        "Methods",
        1,
        0.05,
        "at least",
        lambda t: t["components"].query("heuristic_share == 0").n_components == 1,
        _GASCH,
    ),
    Claim(
        "About a million distances give a JDR of 0.8",
        "Figure 5",
        0.8,
        0.02,
        "at least",
        lambda t: measures.by_distances(t, "jdr").iloc[:, 2],
        _HSMM,
        comment="HSMM is noisy: even a random tree has a JDR of 0.73.",
    ),
    Claim(
        f"The same share of all pairs ({MEDIUM_SHARE:.1%}) gives a JDR of 0.8 on microarrays",
        "Figure 5",
        0.8,
        0.02,
        "at least",
        measures.default_score("jdr", MEDIUM_SHARE),
        _GASCH,
        comment="The same share leaves Gasch 12 distances a gene, where the paper had 64. With 2% of all "
        "pairs, JDR is above 0.8.",
    ),
    Claim(
        "More distances give a higher JDR: share of steps in the grid",
        "Figure 4A",
        1,
        0.05,
        "at least",
        measures.rises_with_distances("jdr"),
        _GASCH,
    ),
    Claim(
        "Using no heuristic gives the lowest JDR: share of numbers of distances",
        "Figure 4A",
        1,
        0.1,
        "at least",
        measures.share_where_best("heuristic_share", 0, -1, "n_pivots == 20"),
        _GASCH,
    ),
    Claim(
        "20 pivots give a higher JDR than 5 or 10: share of settings",
        "Additional file 1",
        1,
        0.1,
        "at least",
        measures.share_where_best("n_pivots", 20, 1, "heuristic_share > 0"),
        _GASCH,
        comment="With few distances, 5 pivots do better; with more, the three are level. Twenty pivots find "
        "closer pairs, but crowd them into the dense groups and leave many genes with none.",
    ),
    Claim(
        "A heuristic share of 0.5 is never far from the best: largest loss of JDR",
        "Figure 4A",
        0,
        0.02,
        "at most",
        measures.gap_of_even_mix,
        _GASCH,
        comment="The largest loss is about 0.02, at the edge of the tolerance.",
    ),
)

_ENRICHMENT = (
    Claim(
        "More distances give a higher GO25: share of steps in the grid",
        "Figure 4C",
        1,
        0.1,
        "at least",
        measures.rises_with_distances("go25"),
        _GASCH,
    ),
    Claim(
        "GO50 comes close to 100% at the most distances (8% of all pairs)",
        "Figure 4B",
        1,
        0.05,
        "at least",
        measures.default_score("go50", 0.08),
        _GASCH,
        comment=_FEW_A_GENE,
    ),
    Claim(
        "GO25 comes close to 100% at the most distances (8% of all pairs)",
        "Figure 4C",
        1,
        0.1,
        "at least",
        measures.default_score("go25", 0.08),
        _GASCH,
        comment=_FEW_A_GENE,
    ),
    Claim(
        "GO50: only 14 of 656 terms lose over half of -log p",
        "Figure 7",
        0.979,
        0.03,
        "at least",
        measures.of_changes(lambda change: (change >= -0.5).mean()),
        _GASCH_LARGE,
        comment=_FEW_A_GENE,
    ),
    Claim(
        "GO25: 503 of 656 terms lose at most a quarter of -log p",
        "Figure 7",
        0.767,
        0.05,
        "at least",
        measures.of_changes(lambda change: (change >= -0.25).mean()),
        _GASCH_LARGE,
    ),
    Claim(
        "230 of 656 terms become more significant",
        "Figure 7",
        0.351,
        0.1,
        "near",
        measures.of_changes(lambda change: (change > 0).mean()),
        _GASCH_LARGE,
        comment=_FEW_A_GENE,
    ),
    Claim(
        "The median term loses 10% of -log p",
        "Figure 7",
        -0.10,
        0.05,
        "near",
        measures.of_changes(pd.Series.median),
        _GASCH_LARGE,
    ),
    Claim(
        "The most enriched narrow term keeps its significance (p from 2e-64 to 2e-62): ratio of logarithms",
        "Subtree content conservation",
        0.97,
        0.1,
        "at least",
        lambda t: t["narrow_term"].log10_p / t["narrow_term"].exact_log10_p,
        _GASCH_LARGE,
    ),
    Claim(
        "The two trees find the same genes of that term (59 of 64)",
        "Subtree content conservation",
        0.92,
        0.05,
        "at least",
        lambda t: t["narrow_term"].same_genes / t["narrow_term"].exact_genes,
        _GASCH_LARGE,
    ),
)

_CONSERVATION = (
    Claim(
        "Conservation is at least 0.5 at every size of subtree",
        "Figure 8A",
        0.5,
        0.05,
        "at least",
        measures.worst_band("gasch", HAPPIECLUST),
        _GASCH_LARGE,
        comment=_PER_GENE,
    ),
    Claim(
        "Conservation is 0.8 for subtrees of 501 to 1,000 leaves",
        "Figure 8A",
        0.8,
        0.05,
        "at least",
        lambda t: measures.size_bands(t, "gasch", HAPPIECLUST).query("min_size == 501").conservation,
        _GASCH_LARGE,
    ),
    Claim(
        "With 10% of conditions dropped, the exact tree's conservation is at least 0.75 at every size",
        "Figure 8A",
        0.75,
        0.05,
        "at least",
        measures.worst_band("gasch", DROPPED),
        "Gasch for Lukk08",
        comment="This concerns the data, not HappieClust. A tenth of 173 conditions matters more than a "
        "tenth of 5,896, above all to subtrees of 6 to 100 leaves.",
    ),
    Claim(
        "Subtrees over 200 leaves are conserved almost as well as with 10% of conditions dropped: "
        "difference, Gasch",
        "Figure 8A",
        0,
        0.05,
        "at least",
        measures.lead_on_large_subtrees("gasch"),
        _GASCH_LARGE,
        comment=_PER_GENE,
    ),
    Claim(
        "Subtrees over 200 leaves are conserved almost as well as with 10% of conditions dropped: "
        "difference, HSMM",
        "Figure 8A",
        0,
        0.05,
        "at least",
        measures.lead_on_large_subtrees("hsmm"),
        _HSMM_LARGE,
        comment="Single-cell distances are nearly all close to 1, so pivots hardly tell near pairs from far "
        "ones (see the histograms).",
    ),
    Claim(
        "Conservation is higher with 20 pivots than with one: share of runs",
        "Figure 8B",
        1,
        0,
        "at least",
        lambda t: measures.by_pivots(t)[20] > measures.by_pivots(t)[1],
        _GASCH_LARGE,
    ),
    Claim(
        "Beyond 20 pivots conservation levels off: gain with 100",
        "Figure 8B",
        0,
        0.03,
        "at most",
        lambda t: measures.by_pivots(t)[100] - measures.by_pivots(t)[20],
        _GASCH_LARGE,
    ),
)

_OLD_TOOLS = "It times programs and computers of 2008 that the study does not have."
_NO_DATA = "It counts terms in a data set and a release of g:Profiler that are not available."
_UNTESTABLE = (
    Claim(
        "EPCLUST clusters 15,000 x 10 in 35 s, MeV in 70 s, and Cluster 3.0 is slower still",
        "Figure 2",
        35,
        untestable=_OLD_TOOLS,
    ),
    Claim(
        "Lukk08 takes 400 s with 10^7 distances, against 9,695 s in full: speed-up",
        "Figures 3B and 6",
        24,
        untestable=_OLD_TOOLS,
    ),
    Claim(
        "Times on the laptop are within 30% of the workstation's",
        "Running time experiments",
        0.3,
        untestable=_OLD_TOOLS,
    ),
    Claim(
        "The exact tree of Shyamsundar05 has 338 highly enriched terms", "Figure 4", 338, untestable=_NO_DATA
    ),
    Claim("The exact tree of Lukk08 has 656 highly enriched terms", "Figure 7", 656, untestable=_NO_DATA),
)

CLAIMS = (*_SPEED, *_CHOICE_OF_PAIRS, *_ENRICHMENT, *_CONSERVATION, *_UNTESTABLE)
