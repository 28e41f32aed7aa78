"""What the paper claims, and how near is near enough."""

from math import nan

from hcbench.study.papers.base import Measure, absolute, direction, own, timing, untestable
from hcbench.study.papers.bhc.experiments import AVERAGE, BHC
from hcbench.study.papers.measures import exponents

_YEAST = "880 yeast genes under eight stresses, for the Arabidopsis matrix"
_PLANT = "Prelic's 734 x 69 Arabidopsis matrix"
_REFERENCE = "Galactose comparison; the value is that of {} on the same data"
_DIRECTION = "Results; tested by direction"
_TAILS = "The best quantile belongs to the data; the figure of quantiles has the search on three sets."
_NO_DATA = "The Arabidopsis matrix is not available, and the published value was illegible in our copy."


def _galactose(method: str, score: str) -> Measure:
    return lambda tables: tables["galactose_scores"].query(f"method == '{method}'")[score]


def _column(table: str, expression: str) -> Measure:
    return lambda tables: tables[table].eval(expression)


def _plant_quantile(clustered: str) -> Measure:
    """The middle of the quantiles that share the best evidence, since they cut the genes alike."""
    condition = f"clustered == '{clustered}' and log_density == 0"
    return lambda tables: tables["arabidopsis_search"].query(condition)["quantile"].median()


# fmt: off
CLAIMS = (
    own("Galactose: clusters that BHC finds by itself", "Galactose comparison",
        4, 0, "near", _galactose(BHC, "clusters")),
    own("Galactose: adjusted Rand index of BHC", _REFERENCE.format("R BHC 1.57.0"),
        0.9552, 0.005, "near", _galactose(BHC, "adjusted_rand")),
    own("Galactose: adjusted Rand index of average linkage", _REFERENCE.format("SciPy"),
        0.8659, 0.005, "near", _galactose(AVERAGE, "adjusted_rand")),
    untestable("Galactose: adjusted Rand index of the shrinkage correlation coefficient",
        "Galactose comparison", nan,
        untestable="It is quoted from Yao et al., whose method the paper does not describe."),
    absolute("Best outer quantile for clustering genes", "Application to microarray data",
        0.25, 0.05, "near", _plant_quantile("genes"), _PLANT, comment=_TAILS),
    absolute("Best outer quantile for clustering conditions", "Application to microarray data",
        0.20, 0.05, "near", _plant_quantile("conditions"), _PLANT, comment=_TAILS),
    direction("Conditions: dendrogram purity of BHC minus that of complete linkage", _DIRECTION,
        0, 0, "at least", _column("stress_conditions", "purity - rival_purity"), _YEAST),
    direction("Conditions: share of leaves with full harmony (the paper says most)", _DIRECTION,
        0.5, 0, "at least", _column("stress_conditions", "in_harmony"), _YEAST),
    direction("Genes: BHI of BHC minus that of complete linkage with as many clusters", _DIRECTION,
        0, 0, "at least", _column("stress_genes", "bhi - rival_bhi"), _YEAST),
    direction("Genes: GO terms enriched only under BHC minus those only under complete linkage", _DIRECTION,
        0, 0, "at least", _column("stress_genes", "terms_only_bhc - terms_only_rival"), _YEAST),
    direction("Genes: adjusted Rand index between BHC and complete linkage is low (read as at most 0.5)",
        _DIRECTION, 0.5, 0, "at most", _column("stress_genes", "adjusted_rand"), _YEAST),
    direction("Conditions: adjusted Rand index between BHC and complete linkage is low (read as at most 0.5)",
        _DIRECTION, 0.5, 0, "at most", _column("stress_conditions", "adjusted_rand"), _YEAST),
    timing("Exponent of the running time in the number of genes",
        "Software implementation; the value follows from the algorithm's (n - 1)² scores",
        2, 0, "at most", lambda t: exponents(t["scaling"].query("method == 'exact'")),
        "700 to 4,815 yeast genes",
        comment="An order of growth is an upper bound. A pair is scored by a few look-ups, so at these "
        "sizes the linear work (discretising, and a table for each merge) still counts.",
    ).also("The exponent is 2 at these sizes", sense="near", tolerance=0.25),
    untestable("Arabidopsis: the values of purity, disparity and BHI, and the number of gene clusters",
        "Results", nan, untestable=_NO_DATA),
    untestable("Arabidopsis: overlap of the gene clusters with those of de Torres-Zabala et al.", "Results",
        nan, untestable=_NO_DATA),
    untestable("Minutes that the R package takes for genes and for conditions", "Software implementation",
        nan, untestable="They belong to the authors' program and laptop; the speed chapter times ours."),
)
# fmt: on
