"""The paper's quantitative claims, each with the tolerance that it is judged by."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from hcbench.study.papers.base import (
    Claim,
    Measure,
    absolute,
    direction,
    timing,
    untestable,
)
from hcbench.study.papers.common import DROPPED
from hcbench.study.papers.happieclust import measures
from hcbench.study.papers.happieclust.common import (
    LARGE_SHARE,
    MEDIUM_A_GENE,
    MOST_A_GENE,
    PER_GENE,
    SHARE,
)
from hcbench.study.papers.happieclust.timing import ALL_PAIRS, APPROXIMATE, SCIPY

_HSMM = "HSMM (16,725 x 271) for Shyamsundar05"
_GASCH = "Gasch (2,993 x 173) with yeast GO for Shyamsundar05"
_GRID = f"{_GASCH}, at equal shares of all pairs"
_LUKK = "Gasch with yeast GO for Lukk08"
_PIVOTS = f"Gasch for Lukk08, at its {LARGE_SHARE:.0%} of all pairs"
_GENERATED = "Generated Gaussians with as many conditions"
_TIMES = "Running time experiments"
_LITTLE = "A JDR of 0.8 says little on HSMM: see that of a random tree in the table of JDR and agreement."
_LARGE_SUBTREES = "Subtrees over 200 leaves are conserved almost as well as with 10% of conditions dropped"


def _both(claim: Claim, measure: Callable[..., Measure], *args: Any) -> Claim:
    """The claim at the paper's distances a gene and, as its second reading, at its share of all pairs."""
    return replace(claim, measure=measure(*args, PER_GENE)).also(
        "At the paper's share of all pairs, not its distances a gene", measure=measure(*args, SHARE)
    )


# fmt: off
_SPEED = (
    timing("Time grows almost linearly with the number of distances: exponent from 10^6 to 10^7 "
           "(6 s to 50 s)", "Figures 3 and 5", 0.92, 0.15, "near", measures.time_exponent, _HSMM,
           comment="Work that does not depend on the number of distances, such as standardising the rows, "
           "is a visible part of a short run. That can only lower the exponent."),
    timing("The similarity join takes under 10% of the time", _TIMES, 0.10, 0, "at most",
           measures.share_of_join, _HSMM),
    timing("Other numbers of pivots and heuristic shares change the time by under 30%", _TIMES,
           0.30, 0, "at most", partial(measures.time_deviation, relative=True), _GENERATED,
           comment="The paper allows either bound. Our runs are so short that noise matters to the first, "
           "and the second is easy to meet.",
    ).also("They change it by under 3 s", published=3,
           measure=partial(measures.time_deviation, relative=False)),
    timing("With 123 conditions, agglomeration is the slowest stage: share of runs", _TIMES, 1, 0, "at least",
           lambda t: measures.default_stages(t, 123).idxmax(axis=1) == "agglomeration", _GENERATED),
    timing("With 5,896 conditions, most of the time goes to distances", _TIMES, 0.5, 0, "at least",
           lambda t: measures.default_stages(t, 5896).distances, _GENERATED),
    timing("Over ten times as fast as full linkage that computes every distance in turn (SciPy)", "Abstract",
           10, 0, "at least", measures.time_ratio(SCIPY, APPROXIMATE),
           "Half of HSMM's genes; SciPy for EPCLUST"),
    timing("A JDR of 0.8 is reached over ten times as fast as the fastest full linkage (hcbench's own)",
           "Figure 5", 10, 0, "at least", measures.gain_over_exact, _HSMM,
           comment="Our exact linkage works by matrix products, which cost far less a distance than "
           f"scattered pairs do. {_LITTLE}"),
    timing("With all distances it takes about four times as long as full linkage (612 s against 145 s)",
           "Figure 5", 4.2, 1, "at most", measures.time_ratio(ALL_PAIRS, SCIPY),
           "A quarter of HSMM's genes; SciPy for EPCLUST"),
    timing("The running time can be set beforehand: time used over time allowed, at its worst", "Conclusion",
           1, 0, "at most",
           lambda t: (t["budgets"].seconds / t["budgets"].budget).groupby(t["budgets"].seed).max(), _HSMM),
)

_CHOICE_OF_PAIRS = (
    direction("One pivot picks shorter distances than chance, and 20 shorter still: share of runs",
              "Figure 1", 1, 0, "at least", measures.pivots_shorten, "Gasch and HSMM for Shyamsundar05"),
    direction("A graph of n log n random distances is almost always connected: share of runs", "Methods",
              1, 0.05, "at least", lambda t: t["components"].query("heuristic_share == 0").n_components == 1,
              _GASCH),
    absolute("About a million distances give a JDR of 0.8", "Figure 5", 0.8, 0.02, "at least",
             lambda t: measures.by_distances(t, "jdr").iloc[:, 2], _HSMM, comment=_LITTLE),
    _both(absolute(f"As many distances a gene ({MEDIUM_A_GENE}) give a JDR of 0.8 on microarrays", "Figure 5",
                   0.8, 0.02, "at least", stand_in=_GASCH), measures.carried, "jdr", MEDIUM_A_GENE),
    direction("More distances give a higher JDR: share of steps in the grid", "Figure 4A",
              1, 0.05, "at least", measures.rises_with_distances("jdr"), _GRID),
    direction("Using no heuristic gives the lowest JDR: share of numbers of distances", "Figure 4A",
              1, 0.1, "at least", measures.share_where_best("heuristic_share", 0, -1, "n_pivots == 20"),
              _GRID),
    direction("20 pivots give a higher JDR than 5 or 10: share of settings", "Additional file 1",
              1, 0.1, "at least", measures.share_where_best("n_pivots", 20, 1, "heuristic_share > 0"), _GRID,
              comment="Twenty pivots find closer pairs, but crowd them into the dense groups. With few "
              "distances that leaves many genes with none."),
    direction("A heuristic share of 0.5 is never far from the best: largest loss of JDR", "Figure 4A",
              0, 0.02, "at most", measures.gap_of_even_mix, _GRID),
)

_ENRICHMENT = (
    direction("More distances give a higher GO25: share of steps in the grid", "Figure 4C",
              1, 0.1, "at least", measures.rises_with_distances("go25"), _GRID),
    _both(absolute(f"GO50 comes close to 100% at the most distances ({MOST_A_GENE} a gene)", "Figure 4B",
                   1, 0.05, "at least", stand_in=_GASCH), measures.carried, "go50", MOST_A_GENE),
    _both(absolute(f"GO25 comes close to 100% at the most distances ({MOST_A_GENE} a gene)", "Figure 4C",
                   1, 0.1, "at least", stand_in=_GASCH), measures.carried, "go25", MOST_A_GENE),
    _both(absolute("GO50: only 14 of 656 terms lose over half of -log p", "Figure 7", 0.979, 0.03, "at least",
                   stand_in=_LUKK), measures.of_changes, lambda change: (change >= -0.5).mean()),
    _both(absolute("GO25: 503 of 656 terms lose at most a quarter of -log p", "Figure 7", 0.767, 0.05,
                   "at least", stand_in=_LUKK), measures.of_changes, lambda change: (change >= -0.25).mean()),
    _both(absolute("230 of 656 terms become more significant", "Figure 7", 0.351, 0.1, "near",
                   stand_in=_LUKK), measures.of_changes, lambda change: (change > 0).mean()),
    _both(absolute("The median term loses 10% of -log p", "Figure 7", -0.10, 0.05, "near", stand_in=_LUKK),
          measures.of_changes, pd.Series.median),
    _both(absolute("The most enriched narrow term keeps its significance (p from 2e-64 to 2e-62): ratio of "
                   "logarithms", "Subtree content conservation", 0.97, 0.1, "at least", stand_in=_LUKK),
          measures.of_narrow_term, "log10_p / exact_log10_p"),
    _both(absolute("The two trees find the same genes of that term (59 of 64)",
                   "Subtree content conservation", 0.92, 0.05, "at least", stand_in=_LUKK),
          measures.of_narrow_term, "same_genes / exact_genes"),
)

_CONSERVATION = (
    _both(absolute("Conservation is at least 0.5 at every size of subtree", "Figure 8A", 0.5, 0, "at least",
                   stand_in=_LUKK), measures.worst_band, "gasch"),
    _both(absolute("Conservation is 0.8 for subtrees of 501 to 1,000 leaves", "Figure 8A", 0.8, 0.05,
                   "at least", stand_in=_LUKK), measures.band_from, 501),
    absolute("With 10% of conditions dropped, the exact tree's conservation is at least 0.75 at every size",
             "Figure 8A", 0.75, 0, "at least", measures.worst_band("gasch", DROPPED), "Gasch for Lukk08",
             comment="This concerns the data, not HappieClust. A tenth of 173 conditions matters more than a "
             "tenth of 5,896."),
    _both(direction(f"{_LARGE_SUBTREES}: difference, Gasch", "Figure 8A", 0, 0.05, "at least",
                    stand_in=_LUKK), measures.lead_on_large_subtrees, "gasch"),
    _both(direction(f"{_LARGE_SUBTREES}: difference, HSMM", "Figure 8A", 0, 0.05, "at least",
                    stand_in="HSMM for Lukk08", comment="Single-cell distances are nearly all close to 1, so "
                    "pivots hardly tell near pairs from far ones (see the histograms)."),
          measures.lead_on_large_subtrees, "hsmm"),
    direction("Conservation is higher with 20 pivots than with one: share of runs", "Figure 8B",
              1, 0, "at least", lambda t: measures.by_pivots(t)[20] > measures.by_pivots(t)[1], _PIVOTS),
    direction("Beyond 20 pivots conservation levels off: gain with 100", "Figure 8B",
              0, 0.03, "at most", lambda t: measures.by_pivots(t)[100] - measures.by_pivots(t)[20], _PIVOTS),
)

_OLD_TOOLS = "It times programs and computers of 2008 that the study does not have."
_NO_DATA = "It counts terms in a data set and a release of g:Profiler that are not available."
_UNTESTABLE = (
    untestable("EPCLUST clusters 15,000 x 10 in 35 s, MeV in 70 s, and Cluster 3.0 is slower still",
               "Figure 2", 35, untestable=_OLD_TOOLS),
    untestable("Lukk08 takes 400 s with 10^7 distances, against 9,695 s in full: speed-up",
               "Figures 3B and 6", 24, untestable=_OLD_TOOLS),
    untestable("Times on the laptop are within 30% of the workstation's", _TIMES, 0.3, untestable=_OLD_TOOLS),
    untestable("The exact tree of Shyamsundar05 has 338 highly enriched terms", "Figure 4", 338,
               untestable=_NO_DATA),
    untestable("The exact tree of Lukk08 has 656 highly enriched terms", "Figure 7", 656,
               untestable=_NO_DATA),
)
# fmt: on

CLAIMS = (*_SPEED, *_CHOICE_OF_PAIRS, *_ENRICHMENT, *_CONSERVATION, *_UNTESTABLE)
