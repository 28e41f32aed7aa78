"""BHC against a plain version that works each likelihood out from the rows, one row at a time."""

import itertools
import math
from collections import namedtuple

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import logsumexp
from sklearn.metrics import adjusted_rand_score

import hcbench as hc
from hcbench.core.parallel import use_threads

Node = namedtuple("Node", "rows log_d log_p log_odds")


def polya_urn(levels, scale, n_levels):
    counts = np.stack([(levels == level).sum(axis=0) for level in range(n_levels)])
    columns = np.arange(levels.shape[1])

    def log_likelihood(rows):
        urn, total = scale * (counts + 1) / (len(levels) + 1), 0.0
        for row in rows:
            total += np.log(urn[levels[row], columns] / urn.sum(axis=0)).sum()
            urn[levels[row], columns] += 1
        return total

    return log_likelihood


def student_chain(X, scale, full):
    """The product of posterior predictive densities, in the data's own units."""

    def block(Y, rows):
        p = Y.shape[1]
        mean, kappa, nu, psi, total = Y.mean(axis=0), scale, p + 3, 2 * scale * np.diag(Y.var(axis=0)), 0.0
        for y in Y[list(rows)]:
            df = nu - p + 1
            total += stats.multivariate_t(mean, psi * (kappa + 1) / (kappa * df), df).logpdf(y)
            psi = psi + kappa / (kappa + 1) * np.outer(y - mean, y - mean)
            mean, kappa, nu = (kappa * mean + y) / (kappa + 1), kappa + 1, nu + 1
        return total

    return lambda rows: sum(block(Y, rows) for Y in ([X] if full else np.hsplit(X, X.shape[1])))


def leaf(row, log_likelihood, alpha):
    return Node((row,), math.log(alpha), log_likelihood((row,)), None)


def merged(a, b, log_likelihood, alpha):
    rows = a.rows + b.rows
    weight = math.log(alpha) + math.lgamma(len(rows))
    log_d = np.logaddexp(weight, a.log_d + b.log_d)
    one = weight - log_d + log_likelihood(rows)
    two = a.log_d + b.log_d - log_d + a.log_p + b.log_p
    return Node(rows, log_d, np.logaddexp(one, two), one - two)


def check_against_plain(result, log_likelihood, alpha=0.001, greedy=True):
    """Every merge has the plain odds, and is the first of the best pairs; so ties may occur."""
    n = result.tree.n_leaves
    roots, candidates = {row: leaf(row, log_likelihood, alpha) for row in range(n)}, {}
    for step, pair in enumerate(map(tuple, result.tree.children.reshape(-1, 2).tolist())):
        pairs = list(itertools.combinations(roots, 2)) if greedy else [pair]
        for a, b in set(pairs) - set(candidates):
            candidates[a, b] = merged(roots[a], roots[b], log_likelihood, alpha)
        best = max(candidates[other].log_odds for other in pairs)
        equals = [other for other in pairs if candidates[other].log_odds > best - 1e-9]
        assert pair in equals
        if max(pair) < n:
            assert pair == min(other for other in equals if max(other) < n)
        assert result.info["log_odds"][step] == pytest.approx(best, abs=1e-8)
        del roots[pair[0]], roots[pair[1]]
        roots[n + step] = candidates[pair]
    assert result.info["log_evidence"] == pytest.approx(roots[2 * n - 2].log_p, abs=1e-8)


def planted(n, d, k, noise, seed=0):
    rng = np.random.default_rng(seed)
    truth = rng.integers(k, size=n)
    return rng.normal(size=(k, d))[truth] + noise * rng.normal(size=(n, d)), truth


@pytest.mark.parametrize(
    ("n", "d", "n_levels", "scale", "alpha"),
    [(2, 1, 2, 1, 0.001), (20, 2, 3, 0.3, 1), (40, 7, 2, 2, 0.5), (15, 30, 5, 0.01, 0.001), (75, 5, 3, 1, 5)],
)
def test_levels_with_ties_follow_the_plain_version(n, d, n_levels, scale, alpha):
    levels = np.random.default_rng(n).integers(n_levels, size=(n, d))
    result = hc.bhc(levels, discrete=True, n_levels=n_levels, scale=scale, alpha=alpha)
    check_against_plain(result, polya_urn(levels, scale, n_levels), alpha)


@pytest.mark.parametrize("model", ["gaussian", "gaussian_full"])
@pytest.mark.parametrize("d", [1, 3])
def test_gaussian_clusters_follow_the_plain_version(model, d):
    X = planted(10, d, 2, 0.3)[0] * np.arange(1, d + 1) + 5
    check_against_plain(hc.bhc(X, model=model, scale=0.2), student_chain(X, 0.2, model == "gaussian_full"))


def partitions(rows):
    if not rows:
        yield []
        return
    for rest in partitions(rows[1:]):
        yield [(rows[0],), *rest]
        for i, group in enumerate(rest):
            yield [*rest[:i], (rows[0], *group), *rest[i + 1 :]]


@pytest.mark.parametrize("n", [2, 6])
def test_bound_is_below_the_sum_over_all_partitions_and_exact_for_two_rows(n):
    levels = np.random.default_rng(1).integers(3, size=(n, 4))
    likelihood = polya_urn(levels, 1, 3)
    terms = [sum(math.lgamma(len(g)) + likelihood(g) for g in p) for p in partitions(list(range(n)))]
    exact = logsumexp(terms) - math.lgamma(n + 1)
    bound = hc.bhc(levels, discrete=True, n_levels=3, scale=1, alpha=1).info["log_evidence_bound"]
    assert bound == pytest.approx(exact) if n == 2 else bound < exact


@pytest.mark.parametrize("model", ["multinomial", "gaussian", "gaussian_full"])
@pytest.mark.parametrize("sample_size", [None, 30])
def test_finds_planted_clusters_and_their_number(model, sample_size):
    X, truth = planted(150, 6 if model == "gaussian_full" else 24, 3, 0.25)
    result = hc.bhc(X, model=model, sample_size=sample_size, quantile=0.3 if model == "multinomial" else None)
    assert adjusted_rand_score(truth, result.labels) == 1


def test_randomised_tree_is_assessed_like_any_other():
    levels = np.random.default_rng(0).integers(3, size=(50, 6))
    run = lambda **options: hc.bhc(levels, discrete=True, scale=1, **options)  # noqa: E731
    for size in (2, 8):
        check_against_plain(run(sample_size=size), polya_urn(levels, 1, 3), greedy=False)
    assert run(sample_size=8).tree == run(sample_size=8).tree != run(sample_size=8, seed=1).tree
    assert run(sample_size=50).tree == run().tree


@pytest.mark.parametrize("model", ["multinomial", "gaussian"])
def test_randomised_tree_does_not_peel_a_large_cluster_row_by_row(model):
    X, truth = planted(3000, 24, 3, 0.25)
    options = {"quantile": 0.3} if model == "multinomial" else {}
    result = hc.bhc(X, model=model, scale=0.5, sample_size=40, **options)
    assert np.sum(result.tree.sizes > 40) < 3 * 3000 / 40  # each of these cost a sample's tree
    assert adjusted_rand_score(truth, result.labels) > 0.99


def test_clusters_are_the_highest_nodes_with_even_odds():
    result = hc.bhc(planted(120, 12, 6, 0.8)[0], quantile=0.25, scale=0.5)
    tree, probability = result.tree, np.concatenate([np.ones(120), result.info["merge_probability"]])
    clusters, waiting = [], [tree.n_nodes - 1]
    while waiting:
        node = waiting.pop()
        if probability[node] >= 0.5:
            clusters.append(node)
        else:
            waiting += tree.children_of(node).tolist()
    assert len(clusters) > 2
    np.testing.assert_array_equal(result.labels, tree.labels_of(clusters))
    np.testing.assert_array_equal(result.labels, tree.cut(k=len(clusters)))
    heights = np.concatenate([np.zeros(120), tree.heights])
    assert (heights[tree.parents[:-1]] >= heights[:-1]).all()


def test_noise_is_one_cluster():
    assert not hc.bhc(np.random.default_rng(0).integers(3, size=(40, 8)), discrete=True).labels.any()


def test_search_keeps_a_far_better_scale_that_it_has_seen():
    result = hc.bhc(np.repeat([0, 1, 2], 5)[:, None] * np.ones(10), discrete=True)
    assert result.info["log_evidence"] == pytest.approx(-62.45, abs=0.01)
    np.testing.assert_array_equal(np.bincount(result.labels), [5, 5, 5])


def test_conditions_are_clustered_on_levels_cut_by_gene():
    X = planted(30, 12, 3, 0.5)[0]
    levels = hc.bhc(X, quantile=0.25, scale=1).info["levels"]
    conditions = hc.bhc(X.T, genes="columns", quantile=0.25, scale=1)
    assert conditions.tree == hc.bhc(levels.T, discrete=True, scale=1).tree


def test_tree_depends_on_neither_threads_nor_the_order_of_columns():
    X = planted(90, 9, 4, 1)[0]
    with use_threads(1):
        alone = hc.bhc(X)
    assert hc.bhc(X).tree == alone.tree
    assert np.array_equal(hc.bhc(X[:, ::-1]).tree.children, alone.tree.children)


@pytest.mark.parametrize("model", ["multinomial", "gaussian"])
@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_units_do_not_matter(model, factor):
    X = planted(30, 8, 3, 0.3)[0]
    plain, scaled = (hc.bhc(Y, model=model, scale=1) for Y in (X, X * factor))
    np.testing.assert_allclose(scaled.info["log_odds"], plain.info["log_odds"], atol=1e-8)


def test_one_row_and_identical_rows():
    assert hc.bhc([[1.0, 2, 3]]).labels.tolist() == [0]
    chain = hc.bhc(np.zeros((1500, 3)), discrete=True, scale=1)
    assert chain.tree.depths.max() == 1499
    assert not chain.labels.any()


@pytest.mark.parametrize("sign", [1, -1])
def test_genes_that_are_on_or_off_in_one_sample_are_told_apart(sign):
    truth = np.repeat(range(5), 20)
    labels = hc.bhc(np.eye(5)[truth] * 9 * sign).labels
    assert labels.max() == 4
    assert hc.metrics.adjusted_rand(truth, labels) == 1


@pytest.mark.parametrize("quantile", [0.1, 0.25, 0.35])
def test_ties_never_erase_a_gene(quantile):
    rng = np.random.default_rng(0)
    X = rng.poisson(rng.choice([0.1, 0.5, 3], (200, 1)), (200, 12)) * rng.choice([1, -1], (200, 1))
    levels = hc.bhc(X, quantile=quantile, scale=1, flat="allow").info["levels"].astype(int)
    assert np.array_equal(np.ptp(levels, axis=1) > 0, np.ptp(X, axis=1) > 0)
    assert (np.diff(np.take_along_axis(levels, np.argsort(X), axis=1)) >= 0).all()


def test_flat_genes_are_named_or_allowed():
    X = pd.DataFrame([[1.0, 2, 3], [3, 1, 2], [5, 5, 5]], index=list("abc"))
    before = X.copy()
    with pytest.raises(ValueError, match=r"row 'c'.*flat='allow'"):
        hc.bhc(X)
    for options in ({"genes": "columns"}, {"model": "gaussian"}):
        with pytest.raises(ValueError, match="column 'c'"):
            hc.bhc(X.T, **options)
    result = hc.bhc(X, flat="allow")
    assert result.names == list("abc")
    assert result.info["levels"][2].tolist() == [1, 1, 1]
    assert np.isfinite(result.info["log_density"])
    assert hc.bhc(X.T, model="gaussian", flat="allow").tree == hc.bhc(X[:2].T, model="gaussian").tree
    assert X.equals(before)


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        ([[1, 2, np.nan], [1, 2, 3]], {}, "missing values, found in row 0"),
        ([[1, 2], [2, 1]], {}, "too small"),
        ([[0, 1], [0.5, 1]], {"discrete": True}, "whole numbers.*row 1"),
        ([[0, 1], [-1, 1]], {"discrete": True}, "whole numbers.*row 1"),
        ([[0, 3], [0, 1]], {"discrete": True, "n_levels": 3}, "from 0 to 2: see row 0"),
        (np.eye(4), {"quantile": 0.5}, "empty"),
        (np.eye(4), {"quantile": 25}, "quantile must be"),
        (np.eye(4), {"scale": 0}, "scale must be"),
        (np.eye(4), {"alpha": np.nan}, "alpha must be"),
        (np.eye(4), {"sample_size": 1}, "sample_size"),
        (np.eye(4), {"model": "gausian"}, "did you mean 'gaussian'"),
        (np.eye(4), {"model": "gaussian", "discrete": True}, "needs model"),
        (np.ones((3, 2)), {"model": "gaussian", "flat": "allow"}, "column that varies"),
    ],
)
def test_bad_input_is_explained(X, options, message):
    with pytest.raises(ValueError, match=message):
        hc.bhc(X, **options)
