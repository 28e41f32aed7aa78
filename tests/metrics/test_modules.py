import math

import numpy as np
import pytest
from scipy import sparse, stats

import hcbench as hc
from hcbench.core.genesets import GeneSets
from hcbench.metrics import cluster_enrichment, enriched_terms, module_coverage, module_score

N = 120


def gene_sets(groups, n=N):
    membership = np.zeros((len(groups), n), bool)
    for row, group in zip(membership, groups, strict=True):
        row[list(group)] = True
    terms = [f"T{i}" for i in range(len(groups))]
    return GeneSets(terms, terms, [f"g{i}" for i in range(n)], sparse.csr_array(membership))


def runs(rng, count, last=N):
    """Overlapping stretches of rows, each with a few strays."""
    starts = rng.integers(0, last - 20, count)
    return [np.union1d(np.arange(s, s + rng.integers(1, 20)), rng.integers(0, last, 2)) for s in starts]


def naive_score(found, known):
    known = [set(module) for module in known]
    found = [cut for module in found if len(cut := set(module) & set().union(*known)) >= 5]
    recovery = np.mean([max(len(a & b) / len(a | b) for b in found) for a in known])
    relevance = np.mean([max(len(a & b) / len(a | b) for b in known) for a in found])
    return 2 / (1 / recovery + 1 / relevance)


@pytest.mark.parametrize("seed", range(10))
def test_the_score_and_the_coverage_are_those_of_plain_sets(seed):
    rng = np.random.default_rng(seed)
    known, found, labels = runs(rng, 7, last=90), runs(rng, 12), rng.integers(-1, 9, N)
    assert module_score(found, gene_sets(known)) == pytest.approx(naive_score(found, known))
    clusters = [np.flatnonzero(labels == cluster) for cluster in range(9)]
    for form in (labels, labels.tolist(), clusters):
        assert module_score(form, gene_sets(known)) == pytest.approx(naive_score(clusters, known))
        assert module_coverage(form, N) == np.mean(labels >= 0)
    assert module_coverage(found, N) == len(set().union(*map(set, found))) / N


def test_the_ends_of_the_scale():
    known = [range(10), range(5, 30)]
    assert module_score([list(known[0]) * 2, known[1], []], gene_sets(known)) == 1
    for nothing in ([], np.full(N, -1)):
        assert module_score(nothing, gene_sets(known)) == module_coverage(nothing, N) == 0
        assert enriched_terms(nothing, gene_sets(known)) == 0
    assert math.isnan(module_score(np.zeros(N), gene_sets([])))
    assert math.isnan(enriched_terms(np.zeros(N), gene_sets([range(3)])))


@pytest.mark.parametrize(
    ("found", "message"),
    [
        (np.zeros(7), "7 labels for 120"),
        *(([rows], "from 0 to 119") for rows in ([120], [-1], [True], [0.5])),
    ],
)
def test_modules_that_do_not_fit_are_refused(found, message):
    with pytest.raises(ValueError, match=message):
        module_score(found, gene_sets([range(9)]))


@pytest.mark.parametrize(
    ("name", "expected"),
    [("ecoli_precise", [0.163, 0.203]), ("bsubtilis", [0.328, 0.351]), ("yeast_regulons", [0.066, 0.068])],
)
def test_average_linkage_scores_as_in_an_independent_trial(real_data, name, expected):
    data = real_data(name)
    scores = [module_score(cut, data.modules) for cut in hc.linkage(data.X).tree.cut([100, 300]).T]
    assert scores == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize("seed", range(3))
def test_enriched_terms_are_those_of_scipys_tests_less_the_shuffled(seed):
    rng = np.random.default_rng(seed)
    terms, found = [term for term in runs(rng, 25) if len(term) >= 5], runs(rng, 6)

    def share(terms):
        shared = np.array([[len(set(a) & set(b)) for b in terms] for a in found])
        p = stats.hypergeom.sf(shared - 1, N, [len(b) for b in terms], [[len(a)] for a in found])
        return (stats.false_discovery_control(p, axis=None) <= 0.5).reshape(p.shape).any(axis=0).mean()

    shuffles = np.random.default_rng(seed).spawn(1)[0]
    places = [np.argsort(shuffles.permutation(N)) for _ in range(20)]
    by_chance = np.mean([share([place[term] for term in terms]) for place in places])
    assert by_chance > 0
    score = enriched_terms(found, gene_sets(terms), seed, alpha=0.5, n_shuffles=20)
    assert score == pytest.approx(share(terms) - by_chance)


def test_real_clusters_recover_terms_and_random_ones_do_not(real_data):
    data = real_data("galactose")
    sets = data.gene_sets
    listed = (
        cluster_enrichment(data.labels, sets, min_term_size=5)["term"].nunique() / (sets.sizes >= 5).sum()
    )
    assert 0.3 < listed - 0.01 < enriched_terms(data.labels, sets) <= listed
    assert abs(enriched_terms(np.random.default_rng(0).permutation(data.labels), sets)) < 0.01
