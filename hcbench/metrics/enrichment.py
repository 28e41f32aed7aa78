"""Over-representation of gene sets in the subtrees of a tree and in clusters.

The background of every test is the clustered genes, annotated or not.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from hcbench.core.checks import check_choice, check_int
from hcbench.core.tree import Tree
from hcbench.core.types import Bools, Floats, Ints
from hcbench.metrics.hypergeometric import log10_tail
from hcbench.metrics.induced import JoinFinder
from hcbench.metrics.labels import encode

if TYPE_CHECKING:
    import pandas as pd

    from hcbench.core.genesets import GeneSets

_CORRECTIONS = ("benjamini_hochberg", "bonferroni", "none")


@dataclass(frozen=True, eq=False)
class SubtreeEnrichment:
    """The subtree in which each term is most over-represented; arrays have an entry a term.

    Attributes
    ----------
    terms : sequence of str
    log10_p : ndarray
        Hypergeometric P(X >= overlap), uncorrected; 0 for a term without genes.
    node, size : ndarray
        The subtree, and its number of leaves. Of subtrees that tie, the lowest node.
    overlap, term_size : ndarray
        The term's genes in the subtree, and in the whole tree.
    background : int
        The number of leaves.
    """

    terms: Sequence[str]
    log10_p: Floats
    node: Ints
    size: Ints
    overlap: Ints
    term_size: Ints
    background: int


def subtree_enrichment(tree: Tree, gene_sets: GeneSets) -> SubtreeEnrichment:
    """Find each term's best p-value over all inner nodes of a tree.

    The time grows with the number of annotations, not with subtrees times terms.

    Parameters
    ----------
    tree : Tree
        Binary or k-ary.
    gene_sets : GeneSets
        Aligned with the leaves, by ``gene_sets.align(row_names)``.
    """
    n = tree.n_leaves
    term_of, gene_of = _annotations(gene_sets, n)
    n_terms, term_size = len(gene_sets), gene_sets.sizes
    best_p, best_node, best_overlap = np.zeros(n_terms), np.full(n_terms, tree.n_nodes - 1), term_size.copy()
    if n > 1 and len(gene_of):
        joins = JoinFinder(tree).joins(term_of, gene_of, n_terms)
        # Any other subtree has the same overlap as a smaller one among the joins or, for an
        # overlap of one, as the parent of that gene. Of those parents only the smallest matters.
        terms = np.flatnonzero(term_size)
        parents = tree.parents[joins.leaf]
        smallest = np.minimum.reduceat(tree.sizes[parents] * tree.n_nodes + parents, joins.offsets[terms])
        node, overlap = joins.node, joins.stop - joins.first
        node[joins.offsets[terms + 1] - 1] = smallest % tree.n_nodes  # the entries without a join
        log10_p = log10_tail(overlap, tree.sizes[node], term_size[term_of], n)

        best_p[terms] = np.minimum.reduceat(log10_p, joins.offsets[terms])
        tied = np.flatnonzero(log10_p == best_p[term_of])
        tied = tied[np.lexsort((-overlap[tied], node[tied], term_of[tied]))]
        chosen = tied[np.diff(term_of[tied], prepend=-1) > 0]
        best_node[terms], best_overlap[terms] = node[chosen], overlap[chosen]
    return SubtreeEnrichment(
        gene_sets.terms, best_p, best_node, tree.sizes[best_node], best_overlap, term_size, n
    )


def enrichment_change(
    exact: SubtreeEnrichment, enrichment: SubtreeEnrichment, *, threshold: float = 1e-10
) -> Floats:
    """Relative change of -log p for each term that the exact tree finds highly enriched.

    Parameters
    ----------
    exact, enrichment : SubtreeEnrichment
        Of the exact and of the approximate tree, with the same gene sets.
    threshold : float
        A term counts if its p-value in the exact tree is below this.

    Returns
    -------
    ndarray
        In the order of the terms; -0.25 for a p-value that goes from 1e-12 to 1e-9.
    """
    check_share("threshold", threshold)
    if tuple(exact.terms) != tuple(enrichment.terms) or exact.background != enrichment.background:
        raise ValueError("both enrichments must come from the same gene sets and the same genes")
    strong = exact.log10_p < math.log10(threshold)
    return enrichment.log10_p[strong] / exact.log10_p[strong] - 1


def go50(exact: SubtreeEnrichment, enrichment: SubtreeEnrichment, *, threshold: float = 1e-10) -> float:
    """Share of the highly enriched terms whose -log p drops by at most 50% (Kull and Vilo 2008).

    In [0, 1]; NaN if there is no such term. The arguments are those of `enrichment_change`.
    """
    return _share_kept(enrichment_change(exact, enrichment, threshold=threshold), 0.5)


def go25(exact: SubtreeEnrichment, enrichment: SubtreeEnrichment, *, threshold: float = 1e-10) -> float:
    """As `go50`, for a drop of at most 25%."""
    return _share_kept(enrichment_change(exact, enrichment, threshold=threshold), 0.25)


def cluster_enrichment(
    labels: ArrayLike,
    gene_sets: GeneSets,
    *,
    correction: str = "benjamini_hochberg",
    alpha: float = 0.05,
    min_term_size: int = 2,
    max_term_size: int | None = None,
    trim: float | None = None,
) -> pd.DataFrame:
    """List the terms that are over-represented in each cluster.

    Parameters
    ----------
    labels : array-like of shape (n,)
        The cluster of each gene. A gene whose label is -1 or missing is only background.
    gene_sets : GeneSets
        Aligned with the genes, by ``gene_sets.align(row_names)``.
    correction : {"benjamini_hochberg", "bonferroni", "none"}
        Applied over all tests, clusters times terms, those without any overlap included.
    alpha : float
        The largest corrected p-value to list; 1 lists every overlap.
    min_term_size, max_term_size : int
        Test only terms with this many of the n genes.
    trim : float, optional
        Drop a term if its genes in the cluster have at least this Jaccard index with those of a
        more significant term that is listed. It does not change any p-value.

    Returns
    -------
    DataFrame
        ``cluster``, ``term``, ``name``, ``overlap``, ``cluster_size``, ``term_size``,
        ``background``, ``fold``, ``log10_p``, ``log10_adjusted`` and ``genes``, by cluster and
        then by p-value. ``attrs["n_tests"]`` is the number of tests.
    """
    import pandas as pd

    check_choice("correction", correction, _CORRECTIONS)
    check_share("alpha", alpha)
    if trim is not None:
        check_share("trim", trim)
    check_int("min_term_size", min_term_size, 1)
    sizes = gene_sets.sizes
    tested = sizes >= min_term_size
    if max_term_size is not None:
        tested &= sizes <= check_int("max_term_size", max_term_size, min_term_size)

    clusters = encode(labels, "labels", noise=-1)
    n, cluster_sizes = len(clusters), np.bincount(clusters[clusters >= 0])
    term_of, gene_of = _annotations(gene_sets, n)
    counted = tested[term_of] & (clusters[gene_of] >= 0)
    cell_of = clusters[gene_of[counted]] * len(gene_sets) + term_of[counted]
    hits = gene_of[counted][np.argsort(cell_of, kind="stable")]
    cells, overlap = np.unique(cell_of, return_counts=True)
    cluster, term = np.divmod(cells, max(len(gene_sets), 1))

    n_tests = len(cluster_sizes) * int(tested.sum())
    log10_p = log10_tail(overlap, cluster_sizes[cluster], sizes[term], n)
    adjusted = adjust(log10_p, n_tests, correction)
    listed = np.flatnonzero(adjusted <= math.log10(alpha))
    listed = listed[np.lexsort((log10_p[listed], cluster[listed]))]
    ends = np.cumsum(overlap)
    genes = [hits[ends[cell] - overlap[cell] : ends[cell]] for cell in listed]
    cluster, term, overlap = cluster[listed], term[listed], overlap[listed]
    table = pd.DataFrame(
        {
            "cluster": pd.Series(labels).iloc[[rows[0] for rows in genes]].reset_index(drop=True),
            "term": pd.Series([gene_sets.terms[t] for t in term], dtype=str),
            "name": pd.Series([gene_sets.names[t] for t in term], dtype=str),
            "overlap": overlap,
            "cluster_size": cluster_sizes[cluster],
            "term_size": sizes[term],
            "background": n,
            "fold": overlap * n / (cluster_sizes[cluster] * sizes[term]),
            "log10_p": log10_p[listed],
            "log10_adjusted": adjusted[listed],
            "genes": pd.Series([tuple(gene_sets.genes[row] for row in rows) for rows in genes], dtype=object),
        }
    )
    if trim is not None:
        table = table[_not_redundant(cluster, genes, trim)].reset_index(drop=True)
    table.attrs["n_tests"] = n_tests
    return table


def bhi(labels: ArrayLike, gene_sets: GeneSets, *, small_clusters: str = "zero") -> float:
    """Biological homogeneity index (Datta and Datta 2006).

    The mean over clusters of the share of pairs of annotated genes that have a term in common.
    Compare it only at equal numbers of clusters, and leave out terms that nearly all genes have.

    Parameters
    ----------
    labels, gene_sets
        As for `cluster_enrichment`.
    small_clusters : {"zero", "skip"}
        A cluster with fewer than two annotated genes scores 0, or is left out of the mean.

    Returns
    -------
    float
        In [0, 1]; NaN if no cluster is scored.
    """
    check_choice("small_clusters", small_clusters, ("zero", "skip"))
    clusters = encode(labels, "labels", noise=-1)
    n = len(clusters)
    term_of, gene_of = _annotations(gene_sets, n)
    by_gene = np.argsort(gene_of, kind="stable")
    terms_of_gene = np.split(term_of[by_gene], np.cumsum(np.bincount(gene_of, minlength=n))[:-1])
    # A term is a row of bits, one a gene, so a gene's partners are the union of a few rows.
    bits = np.zeros((len(gene_sets), (n + 7) // 8), dtype=np.uint8)
    np.bitwise_or.at(bits, (term_of, gene_of // 8), (128 >> gene_of % 8).astype(np.uint8))

    scores = []
    for cluster in range(clusters.max(initial=-1) + 1):
        inside = clusters == cluster
        annotated = [terms_of_gene[g] for g in np.flatnonzero(inside) if len(terms_of_gene[g])]
        if len(annotated) > 1:
            mask = np.packbits(inside)
            partners = [
                np.bitwise_count(np.bitwise_or.reduce(bits[terms]) & mask).sum() - 1 for terms in annotated
            ]
            scores.append(np.mean(partners) / (len(annotated) - 1))
        elif small_clusters == "zero":
            scores.append(0.0)
    return float(np.mean(scores)) if scores else math.nan


def _annotations(gene_sets: GeneSets, n: int) -> tuple[Ints, Ints]:
    """The term and the gene of every annotation, by term."""
    if len(gene_sets.genes) != n:
        raise ValueError(
            f"the gene sets cover {len(gene_sets.genes)} genes, but {n} were clustered; "
            "pass gene_sets.align(row_names)"
        )
    return np.repeat(np.arange(len(gene_sets)), gene_sets.sizes), gene_sets.membership.indices.astype(
        np.int64
    )


def check_share(name: str, value: float) -> None:
    if not 0 < value <= 1:
        raise ValueError(f"{name} must be above 0 and at most 1, not {value!r}")


def _share_kept(change: Floats, drop: float) -> float:
    return float(np.mean(change >= -drop)) if len(change) else math.nan


def adjust(log10_p: Floats, n_tests: int, correction: str) -> Floats:
    """Correct for `n_tests` tests, of which those not given have p = 1."""
    if correction == "none" or n_tests == 0:
        return log10_p
    adjusted = np.asarray(log10_p + math.log10(n_tests))
    if correction == "benjamini_hochberg":
        order = np.argsort(log10_p)
        stepped = adjusted[order] - np.log10(np.arange(1, len(order) + 1))
        adjusted[order] = np.minimum.accumulate(stepped[::-1])[::-1]
    return np.minimum(adjusted, 0.0)


def _not_redundant(cluster: Ints, genes: list[Ints], limit: float) -> Bools:
    """Going down each cluster's list, keep the terms that are unlike all kept before them."""
    keep = np.zeros(len(genes), dtype=bool)
    kept: dict[int, list[set[int]]] = {}
    for i, rows in enumerate(genes):
        own, better = set(rows.tolist()), kept.setdefault(cluster[i], [])
        counts = ((len(own & other), len(other)) for other in better)
        keep[i] = all(shared / (len(own) + size - shared) < limit for shared, size in counts)
        if keep[i]:
            better.append(own)
    return keep
