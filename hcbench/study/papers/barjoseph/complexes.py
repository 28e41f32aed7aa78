"""Clusters of Eisen's genes by similarity threshold, tested against protein complexes (Table 1)."""

from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from hcbench.core.genesets import GeneSets
from hcbench.core.types import Bools, Floats, Ints
from hcbench.methods.kary import kary
from hcbench.methods.ordering import order_leaves
from hcbench.metrics import adjusted_rand, cluster_enrichment
from hcbench.study.papers.base import Context
from hcbench.study.papers.common import tree_of

THRESHOLD = 0.3
_PROTEASOME = ("20S proteasome", "19/22S regulator")
_DRAWN = (*_PROTEASOME, "F0/F1 ATP synthase (complex V)", "mitochondrial ribosomal small subunit")


@dataclass(frozen=True)
class _Genes:
    """The genes of Eisen's matrix that are in a MIPS complex. CYC2008 supplies the names that MIPS lacks."""

    X: Floats
    mips: GeneSets
    named: GeneSets

    @classmethod
    def load(cls, ctx: Context) -> "_Genes":
        data = ctx.load("eisen")
        assert data.gene_sets is not None
        rows = np.unique(data.gene_sets.membership.indices)[:: 1 if ctx.full else 4]
        names = [data.row_names[row] for row in rows]
        return cls(data.X[rows], data.gene_sets.align(names), data.extra["cyc2008"].align(names))

    def members(self, names: tuple[str, ...]) -> Bools:
        return self.named.select(np.isin(self.named.names, names)).membership.sum(axis=0) > 0

    def name_of(self, term: str) -> str:
        """The MIPS number, and the CYC2008 complex that has most of its genes if there is one."""
        inside = np.isin(self.mips.genes, self.mips.members(term)).astype(np.int64)
        shared = self.named.membership @ inside
        return f"{term}: {self.named.names[shared.argmax()]}" if 2 * shared.max() > inside.sum() else term

    def cluster(
        self, threshold: float, among: str = "leaves", **options: Any
    ) -> tuple[Ints, pd.DataFrame, dict[str, float]]:
        """Labels; the significant clusters, each with its best complex; and counts over the tree.

        The threshold is on the mean similarity ``among`` a node's "leaves" or its "children".
        """
        result = kary(self.X, min_similarity=threshold, **options)
        assert result.labels is not None and result.tree is not None
        labels = result.labels if among == "leaves" else result.tree.cut(height=1 - threshold)
        sizes = np.bincount(labels)
        best = cluster_enrichment(labels, self.mips, correction="none", alpha=1e-3).drop_duplicates("cluster")
        significant = best[best["overlap"] > 5][["term", "term_size", "overlap", "cluster_size", "log10_p"]]
        proteasome = np.bincount(labels[self.members(_PROTEASOME)], minlength=1)
        counts = {
            "clusters": int((sizes > 1).sum()),
            "singletons": int((sizes == 1).sum()),
            "significant": len(significant),
            "proteasome_genes": int(proteasome.max()),
            "proteasome_cluster": int(sizes[proteasome.argmax()]),
            "share_below_k": float(np.mean(np.diff(result.tree.offsets) < options["k"])),
        }
        return labels, significant, counts


def enrichment(ctx: Context) -> dict[str, pd.DataFrame]:
    """Binary and k-ary trees, cut at the paper's threshold and its neighbours. Seeds move only k > 2."""
    genes = _Genes.load(ctx)
    seeds, few = (20, 5) if ctx.full else (2, 1)
    settings = [(threshold, k) for threshold in (0.2, THRESHOLD, 0.4, 0.5) for k in (2, 4)]
    counts, hits = [], []
    for threshold, k in [*settings, (THRESHOLD, 3), (THRESHOLD, 6), (THRESHOLD, 8)]:
        for seed in range(1 if k == 2 else seeds if (threshold, k) == (THRESHOLD, 4) else few):
            _, significant, found = genes.cluster(threshold, k=k, seed=seed)
            key = {"threshold": threshold, "k": k, "seed": seed}
            counts.append(key | found)
            hits.append(significant.assign(**key))
    table = pd.concat(hits, ignore_index=True)
    table["term"] = table["term"].map({term: genes.name_of(term) for term in table["term"].unique()})
    return {"complex_counts": pd.DataFrame(counts), "complex_hits": table, "dendrogram": _dendrogram(genes)}


def readings(ctx: Context) -> dict[str, pd.DataFrame]:
    """Other readings of "similarity", tried after ours had missed. No claim rests on them."""
    genes, records = _Genes.load(ctx), []
    for metric, among, k in product(("correlation", "cosine"), ("leaves", "children"), (2, 4)):
        for seed in range(10 if ctx.full and k > 2 else 1):
            counts = genes.cluster(THRESHOLD, among, metric=metric, k=k, seed=seed)[2]
            records.append({"metric": metric, "among": among, "k": k, "seed": seed, **counts})
    return {"readings": pd.DataFrame(records)}


def _dendrogram(genes: _Genes) -> pd.DataFrame:
    """The ordered 4-ary tree of a few complexes, a row a node."""
    rows = np.flatnonzero(genes.members(_DRAWN))
    tree = order_leaves(tree_of(kary(genes.X[rows], 4)), genes.X[rows])
    complexes = np.argmax([genes.members((name,))[rows] for name in _DRAWN], axis=0)
    return pd.DataFrame(
        {
            "parent": tree.parents,
            "start": tree.starts,
            "height": np.concatenate([np.zeros(tree.n_leaves), tree.heights]),
            "complex": [_DRAWN[index] for index in complexes] + [""] * tree.n_inner,
        }
    )


def permutation_settings(ctx: Context) -> dict[str, pd.DataFrame]:
    """What alpha and r do to the 4-ary tree, and how well different seeds then agree on the clusters."""
    genes = _Genes.load(ctx)
    alphas, repeats = ((0.25, 0.5, 0.8, 0.95, 1.0), (20, 100, 400)) if ctx.full else ((0.5, 0.95), (20,))
    records = []
    for alpha, r in product(alphas, repeats):
        runs = [
            genes.cluster(THRESHOLD, k=4, alpha=alpha, n_permutations=r, seed=seed)
            for seed in range(4 if ctx.full else 2)
        ]
        agreement = np.mean([adjusted_rand(a[0], b[0]) for a, b in combinations(runs, 2)])
        means = pd.DataFrame([counts for *_, counts in runs]).mean().to_dict()
        records.append({"alpha": alpha, "r": r, "agreement": agreement, **means})
    return {"permutations": pd.DataFrame(records)}
