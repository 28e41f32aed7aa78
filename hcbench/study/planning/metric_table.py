"""The scores that the study reports. ``scoring`` computes them; this imports none of that."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Metric:
    title: str
    description: str
    higher_is_better: bool = True

    @property
    def name_in_text(self) -> str:
        return self.title if self.title[1:2].isupper() else self.title[0].lower() + self.title[1:]


METRICS = {
    "adjusted_rand": Metric(
        "Adjusted Rand index", "agreement with the known classes on pairs of rows; 0 is chance"
    ),
    "linear_assignment": Metric(
        "Linear assignment", "share of rows right under the best matching of clusters to classes"
    ),
    "nmi": Metric(
        "NMI", "mutual information over the entropy of the classes; it rewards splitting too finely"
    ),
    "symmetric_nmi": Metric("Symmetric NMI", "mutual information over the mean of both entropies"),
    "dendrogram_purity": Metric(
        "Dendrogram purity", "how pure the smallest subtree that holds two classmates is"
    ),
    "purity_coarse": Metric("Purity, coarse labels", "dendrogram purity against broader classes"),
    "purity_fine": Metric("Purity, fine labels", "dendrogram purity against narrower classes"),
    "module_score": Metric("Module score", "how well the modules and the known regulons match each other"),
    "coverage": Metric("Coverage", "share of the genes that are in a module"),
    "enriched_terms": Metric(
        "Enriched terms", "share of the terms enriched in some cluster, less that for shuffled clusters"
    ),
    "stability": Metric(
        "Stability", "adjusted Rand index between the clusters of all rows and those of four fifths of them"
    ),
    "cut_agreement": Metric(
        "Cut agreement", "adjusted Rand index between this tree's clusters and those of exact average linkage"
    ),
    "jdr": Metric(
        "Joining distance ratio", "the true merge distances of exact average linkage over those of this tree"
    ),
    "subtree_conservation": Metric(
        "Subtree conservation", "how well the subtrees of exact average linkage recur in this tree"
    ),
    "go50": Metric(
        "GO50", "share of the exact tree's strongly enriched terms that keep half of their log p-value"
    ),
    "go25": Metric(
        "GO25",
        "share of the exact tree's strongly enriched terms that keep three quarters of their log p-value",
    ),
    "order_cost": Metric(
        "Leaf order cost", "sum of the distances of adjacent leaves; lower is better", higher_is_better=False
    ),
    "neighbour_recovery": Metric(
        "Neighbour recovery", "share of adjacent leaves that are neighbours in the true order"
    ),
}
#: Exact average linkage scores 1 on these by definition.
RELATIVE = ("cut_agreement", "jdr", "subtree_conservation", "go50", "go25")
