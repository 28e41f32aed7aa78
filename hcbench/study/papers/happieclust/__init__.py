"""Kull and Vilo (2008): HappieClust."""

from hcbench.study.papers.base import Experiment, Paper, Plot, Summary
from hcbench.study.papers.happieclust import figures, quality, timing
from hcbench.study.papers.happieclust.claims import CLAIMS
from hcbench.study.papers.measures import JDR_IS_BLIND

PAPER = Paper(
    key="happieclust",
    title="HappieClust: linkage from a sample of the distances",
    citation="Kull M, Vilo J (2008). Fast approximate hierarchical clustering using similarity "
    "heuristics. BioData Mining 1:9.",
    introduction=(
        "HappieClust computes some of the distances, half between rows that look alike from 20 pivots and "
        "half at random, and builds the tree from those. "
        "The paper's two human data sets are not available. Gasch's yeast matrix, with each gap set to "
        "its row's mean, stands in wherever GO is needed, and HSMM wherever size is. "
        "Both are smaller than Lukk08, so a number of distances can carry over in two ways. The claims keep "
        "the paper's distances for each gene, and their second readings its share of all pairs. On Gasch "
        "the first is up to 43% of all pairs, which saves no time. "
        "All trees use average linkage and correlation. Exact linkage has become much faster since 2008, "
        "so the chapter also asks from what size approximating pays."
    ),
    experiments=(
        Experiment("histograms", quality.distance_histograms, ("gasch", "hsmm"), timed=False),
        Experiment("grid", quality.parameter_grid, ("gasch",), timed=False),
        Experiment("enrichment", quality.enrichment_changes, ("gasch",), timed=False),
        Experiment("conservation", quality.conservation, ("gasch", "hsmm"), timed=False),
        Experiment("connectedness", quality.connectedness, ("gasch",), timed=False),
        Experiment("running_time", timing.running_time, ("hsmm",)),
        Experiment("stages", timing.stage_shares),
        Experiment("break_even", timing.break_even, ("hsmm",)),
    ),
    claims=CLAIMS,
    plots=(
        Plot(
            "distances",
            "Distances of the pairs that pivots choose, beside random pairs (the paper's Figure 1).",
            figures.distance_histograms,
        ),
        Plot(
            "running_time",
            "Time by stage, and quality against time, on HSMM (Figures 3 and 5). Medians over seeds.",
            figures.running_time,
        ),
        Plot(
            "break_even",
            "HappieClust with its default number of distances, beside exact linkage. The numbers are its "
            "JDR and, below it, the agreement of 30 clusters with the exact tree's.",
            figures.break_even,
        ),
        Plot(
            "grid",
            "Quality on Gasch by pivots, heuristic share and number of distances (Figure 4 and Additional "
            "file 1). Agreement is that of 30 clusters with the exact tree's. Means over seeds.",
            figures.parameter_grid,
        ),
        Plot(
            "enrichment",
            "GO terms of Gasch with p < 1e-10 in the exact tree: how many stay enriched, and how their "
            "p-values change with 449 distances a gene (Figures 6 and 7). The last bar includes larger "
            "gains.",
            figures.enrichment_changes,
        ),
        Plot(
            "conservation",
            "How well the subtrees of the exact tree are found again (Figure 8). Pivots are compared at "
            "4% of all pairs. Means over seeds.",
            figures.conservation,
        ),
    ),
    summaries=(
        Summary(
            "The size from which HappieClust, with its default number of distances, is faster than exact "
            "linkage.",
            figures.break_even_sizes,
        ),
        Summary(f"Means over seeds. {JDR_IS_BLIND}", figures.cuts),
    ),
)
