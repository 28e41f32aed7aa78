"""Scores of partitions, trees, leaf orders and enrichment. NaN means undefined."""

from hcbench.metrics.conservation import conservation_by_size, leaf_disparity, subtree_conservation
from hcbench.metrics.enrichment import (
    SubtreeEnrichment,
    bhi,
    cluster_enrichment,
    enrichment_change,
    go25,
    go50,
    subtree_enrichment,
)
from hcbench.metrics.joining import jdr, joining_distance
from hcbench.metrics.modules import enriched_terms, module_coverage, module_score
from hcbench.metrics.order import neighbour_recovery, order_cost
from hcbench.metrics.partitions import adjusted_rand, consistency, linear_assignment, nmi, symmetric_nmi
from hcbench.metrics.profiles import homogeneity, separation
from hcbench.metrics.purity import dendrogram_purity, leaf_harmony

__all__ = [
    "SubtreeEnrichment",
    "adjusted_rand",
    "bhi",
    "cluster_enrichment",
    "conservation_by_size",
    "consistency",
    "dendrogram_purity",
    "enriched_terms",
    "enrichment_change",
    "go25",
    "go50",
    "homogeneity",
    "jdr",
    "joining_distance",
    "leaf_disparity",
    "leaf_harmony",
    "linear_assignment",
    "module_coverage",
    "module_score",
    "neighbour_recovery",
    "nmi",
    "order_cost",
    "separation",
    "subtree_conservation",
    "subtree_enrichment",
    "symmetric_nmi",
]
