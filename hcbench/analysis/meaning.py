"""Compare clusters with what is known of their rows: gene sets, and classes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hcbench.analysis.result import Analysis, Axis
from hcbench.core.types import Ints

if TYPE_CHECKING:  # the metrics are slow to import, so they load where they are used
    from hcbench.core.genesets import GeneSets

_REDUNDANT = 0.5  # Jaccard index of two terms' genes within the cluster
_TERMS_SHOWN = 8


def enriched_terms(
    analysis: Analysis, gene_sets: GeneSets, *, fdr: float, term_sizes: tuple[int, int]
) -> tuple[pd.DataFrame, str]:
    """The enriched terms of each cluster, against the clustered rows; and a sentence on the test."""
    from hcbench.metrics.enrichment import cluster_enrichment

    rows = _one_row_for_each_gene(analysis.values)
    aligned = gene_sets.align(analysis.values.index[rows])
    table = cluster_enrichment(
        analysis.labels[rows],
        aligned,
        alpha=fdr,
        min_term_size=term_sizes[0],
        max_term_size=term_sizes[1],
        trim=_REDUNDANT,
    )
    sentence = (
        f"{len(table):,} terms in {table['cluster'].nunique()} clusters at a false discovery rate of {fdr:g} "
        f"over {table.attrs['n_tests']:,} tests; {aligned.notes[-1]}"
    )
    if len(rows) < len(analysis.values):
        sentence += "; a repeated identifier counts once, by its most variable row"
    return table.assign(cluster=table["cluster"] + 1, genes=table["genes"].map(", ".join)), sentence


def _one_row_for_each_gene(values: pd.DataFrame) -> Ints:
    """Probes of one gene cluster together, and would pass for independent evidence."""
    by_variance = np.argsort(-np.nanvar(values.to_numpy(), axis=1), kind="stable")
    return np.sort(by_variance[~values.index[by_variance].duplicated()])


def leading_terms(table: pd.DataFrame | None) -> dict[int, list[str]]:
    """For each label, its most significant terms in words."""
    terms: dict[int, list[str]] = {}
    if table is not None:
        for row in table.groupby("cluster").head(_TERMS_SHOWN).itertuples():
            name = row.name if row.term.startswith("GO:") and row.name else row.term
            terms.setdefault(row.cluster - 1, []).append(f"{name} (q = {_power(row.log10_adjusted)})")
    return terms


def _power(log10: float) -> str:
    """A p-value in one digit, even where it is below the smallest float."""
    digit, exponent = f"{10 ** (log10 % 1):.0e}".split("e")
    return f"{10**log10:.1g}" if log10 > -3 else f"{digit}e{int(log10 // 1) + int(exponent)}"


def class_scores(axis: Axis, classes: pd.Series) -> dict[str, float]:
    """Agreement with known classes, over the rows that have one. A row in no cluster counts as its own."""
    from hcbench.metrics import adjusted_rand, dendrogram_purity

    truth = pd.factorize(classes)[0]
    if axis.labels is None or (truth < 0).all():
        return {}
    labels = np.where(axis.labels < 0, len(truth) + np.arange(len(truth)), axis.labels)
    scores = {f"adjusted Rand with {classes.name}": adjusted_rand(truth, labels)}
    if axis.tree is not None:
        scores["dendrogram purity"] = dendrogram_purity(axis.tree, truth)
    return scores
