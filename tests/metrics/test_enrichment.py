import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from scipy.stats import false_discovery_control, hypergeom

from hcbench import metrics
from hcbench.core.genesets import GeneSets
from hcbench.metrics.hypergeometric import log10_tail
from tests.metrics.trees import chain, gene_sets, leaf_sets, trees_of_all_shapes


def exact_tail(overlap, size, term, n):
    ways = sum(
        math.comb(term, k) * math.comb(n - term, size - k) for k in range(overlap, min(size, term) + 1)
    )
    return math.log10(ways) - math.log10(math.comb(n, size))


def random_sets(n, rng):
    return [
        set(rng.choice(n, size, replace=False).tolist()) for size in (0, 1, 2, 2, 3, 5, 8, 0, 13, n - 1, n)
    ]


def test_the_tail_equals_integer_arithmetic():
    small = [(k, a, b) for a, b in product(range(13), repeat=2) for k in range(min(a, b) + 1)]
    large = [(k, 700, 900) for k in (1, 100, 300, 315, 316, 330, 500, 700)]
    for n, cases in [(12, small), (2000, large)]:
        expected = [exact_tail(*case, n) for case in cases]
        np.testing.assert_allclose(log10_tail(*np.transpose(cases), n), expected, atol=1e-10)


def test_the_tail_includes_the_overlap_and_does_not_underflow():
    table = metrics.cluster_enrichment([0] * 3 + [-1] * 7, gene_sets(10, [range(4)]))
    assert 10 ** table.log10_p.item() == pytest.approx(1 / 30)
    sets = gene_sets(20_000, [range(300)])
    found = metrics.subtree_enrichment(chain(20_000), sets)
    assert (found.log10_p[0], found.size[0]) == pytest.approx((-674.84, 300), abs=0.005)
    table = metrics.cluster_enrichment(np.arange(20_000) // 300, sets, correction="bonferroni")
    assert table.log10_adjusted.item() == pytest.approx(-674.84 + math.log10(67), abs=0.005)


def test_the_background_is_the_clustered_genes():
    genome = GeneSets.from_dict({"T": map(str, range(10)), "other": map(str, range(10, 20_000))})
    measured = genome.align(range(10))
    assert metrics.subtree_enrichment(chain(10), measured).log10_p.tolist() == [0]
    table = metrics.cluster_enrichment([0] * 5 + [1] * 5, measured, alpha=1)
    assert (
        table[["overlap", "term_size", "background", "log10_p"]].to_numpy().tolist() == [[5, 10, 10, 0]] * 2
    )
    with pytest.raises(ValueError, match="align"):
        metrics.subtree_enrichment(chain(10), genome)


@pytest.mark.parametrize("seed", range(4))
def test_best_subtree_equals_a_search_of_all(seed):
    rng, n = np.random.default_rng(seed), 40
    sets = random_sets(n, rng)
    for tree in trees_of_all_shapes(n, rng):
        subtrees, found = leaf_sets(tree), metrics.subtree_enrichment(tree, gene_sets(n, sets))
        for t, term in enumerate(sets):
            tails = [exact_tail(len(term & s), len(s), len(term), n) for s in subtrees]
            assert found.log10_p[t] == pytest.approx(min(tails[n:]), abs=1e-10)
            assert found.log10_p[t] == pytest.approx(tails[found.node[t]], abs=1e-10)
            best = subtrees[found.node[t]]
            assert (found.overlap[t], found.size[t], found.term_size[t]) == (
                len(term & best),
                len(best),
                len(term),
            )


def test_go50_and_go25_count_only_the_highly_enriched_terms():
    base = metrics.subtree_enrichment(chain(5), gene_sets(5, [[0]] * 6))
    exact = replace(base, log10_p=np.array([-12.0, -12, -12, -12, -12, -10]))
    other = replace(base, log10_p=np.array([-20.0, -9, -8.9, -6, -5.9, 0]))
    assert (metrics.go50(exact, other), metrics.go25(exact, other)) == (0.8, 0.4)
    assert np.isnan(metrics.go50(base, other))
    with pytest.raises(ValueError, match="same gene sets"):
        metrics.go50(exact, replace(other, terms=other.terms[::-1]))


@pytest.mark.parametrize("correction", ["benjamini_hochberg", "bonferroni", "none"])
def test_clusters_are_corrected_for_all_tests(correction):
    rng, n = np.random.default_rng(0), 60
    labels = rng.choice([-1, 3, 5, 9], size=n)
    clusters = {label: set(np.flatnonzero(labels == label).tolist()) for label in (3, 5, 9)}
    sets = [*random_sets(n, rng), clusters[3], set(sorted(clusters[5])[:4]), set(sorted(clusters[9])[:6])]
    tests = [(label, t) for label in clusters for t, term in enumerate(sets) if 2 <= len(term) <= 30]
    hits = [clusters[label] & sets[t] for label, t in tests]
    p = np.array(
        [
            hypergeom.sf(len(h) - 1, n, len(sets[t]), len(clusters[c]))
            for h, (c, t) in zip(hits, tests, strict=True)
        ]
    )
    adjusted = {"none": p, "bonferroni": np.minimum(p * len(p), 1)}.get(
        correction, false_discovery_control(p)
    )
    for alpha in (1, 0.05):
        table = metrics.cluster_enrichment(
            labels, gene_sets(n, sets), correction=correction, alpha=alpha, max_term_size=30
        )
        listed = {(c, f"T{t}"): i for i, (c, t) in enumerate(tests) if hits[i] and adjusted[i] <= alpha}
        assert len(table) == len(listed) > 0
        assert table.attrs["n_tests"] == len(tests)
        assert table.equals(table.sort_values(["cluster", "log10_p"]))
        for row in table.itertuples():
            i = listed[row.cluster, row.term]
            assert (10**row.log10_p, 10**row.log10_adjusted) == pytest.approx(
                (p[i], adjusted[i]), rel=1e-8, abs=0
            )
            assert row.genes == tuple(f"g{gene}" for gene in sorted(hits[i]))


def test_trimming_keeps_the_best_of_terms_that_name_the_same_genes():
    labels = ["a"] * 20 + ["b"] * 180
    sets = gene_sets(200, [range(9), range(10), [*range(10), 50, 51], range(12, 20)])
    full, trimmed = (metrics.cluster_enrichment(labels, sets, trim=trim) for trim in (None, 0.5))
    assert (len(full), trimmed.term.tolist(), set(trimmed.cluster)) == (4, ["T1", "T3"], {"a"})
    assert set(trimmed.log10_adjusted) < set(full.log10_adjusted)


@pytest.mark.parametrize("sets", [[], [[0, 3]]])
def test_nothing_enriched_is_an_empty_table_with_all_columns(sets):
    table = metrics.cluster_enrichment([0, 0, 1, 1], gene_sets(4, sets), trim=0.5)
    assert table.shape == (0, 11)


def test_bhi_equals_its_definition():
    rng, n = np.random.default_rng(0), 45
    sets, labels = random_sets(n, rng)[:-2], np.r_[rng.integers(-1, 4, size=n - 1), 4]
    scores = []
    for label in range(5):
        genes = [g for g in np.flatnonzero(labels == label) if any(g in s for s in sets)]
        shared = [any(a in s and b in s for s in sets) for a, b in combinations(genes, 2)]
        scores += [np.mean(shared)] if shared else []
    assert 0 < len(scores) < 5
    assert metrics.bhi(labels, gene_sets(n, sets)) == pytest.approx(sum(scores) / 5)
    assert metrics.bhi(labels, gene_sets(n, sets), small_clusters="skip") == pytest.approx(np.mean(scores))
