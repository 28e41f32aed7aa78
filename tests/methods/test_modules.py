"""find_modules against planted modules, noise, and plain versions of its parts."""

import itertools

import numpy as np
import pandas as pd
import pytest

import hcbench as hc
from hcbench.core.parallel import use_threads
from hcbench.methods.modules import cores
from hcbench.methods.modules.background import Background
from hcbench.methods.modules.genes import Genes, unit

SIZES = [80, 40, 20, 10]


def planted(d, loading=0.85, sizes=SIZES, n_noise=150, gaps=0.0, replicates=1):
    """Modules with orthogonal profiles, then genes of noise alone. Replicates share most of their noise."""
    rng = np.random.default_rng(d)
    truth = np.repeat([*range(len(sizes)), -1], [*sizes, n_noise])
    axes = np.linalg.qr(np.column_stack([np.ones(d), rng.normal(size=(d, len(sizes)))]))[0]
    shared = np.repeat(rng.normal(size=(len(truth), d // replicates)), replicates, axis=1)
    noise = 0.8 * shared + 0.6 * rng.normal(size=shared.shape)
    share = loading * (truth >= 0)[:, None]
    X = share * np.sqrt(d) * axes.T[1:][truth] + np.sqrt(1 - share**2) * noise
    X = X * rng.uniform(0.5, 3, (len(X), 1)) + rng.uniform(0, 12, (len(X), 1))
    return np.where(rng.random(X.shape) < gaps, np.nan, X), truth


@pytest.mark.parametrize(
    "options",
    [
        {"d": 8, "loading": 0.97},
        {"d": 20},
        {"d": 40, "gaps": 0.2},
        {"d": 400, "loading": 0.65},
        {"d": 60, "sizes": [400, 12]},
        {"d": 24, "loading": 0.9, "replicates": 3, "n_noise": 500},
    ],
    ids=str,
)
def test_planted_modules_are_found_whole_and_noise_is_left_out(options):
    X, truth = planted(**options)
    labels = hc.find_modules(X).labels
    assert (labels == truth)[truth >= 0].mean() > 0.95
    assert (labels[truth < 0] >= 0).mean() < 0.06


@pytest.mark.parametrize("d", [4, 6, 12, 100])
@pytest.mark.parametrize("kind", ["normal", "outliers", "zeros", "gaps"])
def test_noise_has_next_to_no_modules(kind, d):
    rng, shape = np.random.default_rng(d), (600, d)
    X = {
        "normal": rng.normal(size=shape),
        "outliers": rng.standard_t(2, shape),
        "zeros": np.log1p(rng.poisson(0.5, shape)),
        "gaps": np.where(rng.random(shape) < 0.2, np.nan, rng.normal(size=shape)),
    }[kind]
    assert (hc.find_modules(X).labels >= 0).mean() < 0.02


@pytest.mark.parametrize("gaps", [0, 0.15])
def test_profiles_eigengenes_and_memberships_are_as_defined(gaps):
    X, _ = planted(30, gaps=gaps)
    result = hc.find_modules(X, min_membership=0.8, min_size=12)
    z = (X - np.nanmean(X, axis=1, keepdims=True)) / np.nanstd(X, axis=1, keepdims=True)
    sizes = np.bincount(result.labels + 1)[1:]
    assert sizes.tolist() == sorted(sizes, reverse=True)
    assert len(sizes) >= 2
    assert sizes.min() >= 12
    assert np.array_equal(np.isnan(result.info["membership"]), result.labels < 0)
    for module in range(len(sizes)):
        rows = result.labels == module
        profile = np.nanmean(z[rows], axis=0)
        first = np.linalg.svd(np.where(np.isnan(z[rows]), profile, z[rows]))[2][0]
        first *= np.sign(first @ profile)
        membership = pd.DataFrame(X[rows].T).corrwith(pd.Series(first))
        np.testing.assert_allclose(result.info["profiles"][module], profile, atol=1e-10)
        np.testing.assert_allclose(result.info["eigengenes"][module], first, atol=1e-10)
        np.testing.assert_allclose(result.info["membership"][rows], membership, atol=1e-10)
        assert membership.min() >= 0.8


def test_opposite_genes_are_apart_and_unusable_ones_in_no_module():
    X, _ = planted(20, sizes=[30], n_noise=30)
    X = np.vstack([X, -X[:20], np.ones(20), np.full(20, np.nan), [1, 2, *[np.nan] * 18]])
    X[:, 0] = np.nan
    frame = pd.DataFrame(X).rename(index=str)
    result = hc.find_modules(frame)
    assert [set(result.labels[part]) for part in np.s_[:30, 60:80, 80:]] == [{0}, {1}, {-1}]
    assert np.isnan(result.info["profiles"]).sum(axis=0).tolist() == [2] + [0] * 19
    assert result.names == list(frame.index)
    np.testing.assert_array_equal(frame, X)


def test_neither_threads_nor_units_change_the_result():
    X, _ = planted(20, n_noise=1000, gaps=0.05)
    with use_threads(1):
        alone = hc.find_modules(X)
    with use_threads(2):
        shared = hc.find_modules(X)
    np.testing.assert_array_equal(alone.info["membership"], shared.info["membership"])
    for factor in (2.0**900, 2.0**-900):
        np.testing.assert_array_equal(hc.find_modules(X * factor).labels, alone.labels)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("metric", ["correlation", "cosine"])
def test_tiny_and_tied_inputs_give_sound_results(metric):
    rng = np.random.default_rng(0)
    for _ in range(40):
        n, d = rng.integers(1, 14), rng.integers(3, 9)
        X = rng.integers(-1, 2, (n, d)).astype(float)[rng.integers(rng.integers(1, n + 1), size=n)]
        X[rng.random(X.shape) < rng.choice([0, 0.3, 1], p=[0.5, 0.45, 0.05])] = np.nan
        result = hc.find_modules(X, metric, min_size=2)
        assert (
            result.info["profiles"].shape == result.info["eigengenes"].shape == (result.labels.max() + 1, d)
        )
        assert (np.bincount(result.labels + 1)[1:] >= 2).all()
        assert (result.info["membership"][result.labels >= 0] >= 0.5).all()


def test_the_charge_for_a_profile_keeps_operons_in_their_regulon(monkeypatch):
    rng = np.random.default_rng(0)
    operons = np.repeat(rng.normal(size=(6, 200)), 5, axis=0)
    regulon = 0.85 * rng.normal(size=200) + 0.35 * operons + 0.4 * rng.normal(size=(30, 200))
    X = np.vstack([regulon, rng.normal(size=(200, 200))])
    assert hc.find_modules(X).labels.tolist() == [0] * 30 + [-1] * 200
    monkeypatch.setattr(cores, "_PROFILE_COST", 0)
    assert hc.find_modules(X).labels.max() + 1 == 6


def test_exact_copies_make_one_module_each():
    truth = np.repeat(range(3), [20, 15, 10])
    labels = hc.find_modules(np.random.default_rng(0).normal(size=(3, 10))[truth]).labels
    assert labels.tolist() == truth.tolist()


@pytest.mark.parametrize("seed", range(5))
def test_tightness_and_the_choice_of_subtrees_match_brute_force(seed):
    rng = np.random.default_rng(seed)
    points = unit(rng.normal(size=(9, 4)))
    tree, tightness = cores._measured_tree(points)
    members = {node: tree.members(node) for node in range(9, 17)}
    for node, rows in members.items():
        distances = [1 - points[a] @ points[b] for a, b in itertools.combinations(rows, 2)]
        assert tightness[node] == pytest.approx(-np.log(np.mean(distances)))
    gains = np.append(np.zeros(9), rng.normal(0.5, size=8))
    choices = [list(c) for count in range(5) for c in itertools.combinations(members, count)]
    disjoint = [c for c in choices if len({row for n in c for row in members[n]}) == tree.sizes[c].sum()]
    expected = np.full(9, -1)
    for node in max(disjoint, key=lambda c: gains[c].sum()):
        expected[members[node]] = node
    assert cores._best_subtrees(tree.children, gains).tolist() == expected.tolist()


@pytest.mark.parametrize("shape", [(40, 6), (6, 40)])
def test_damping_is_whitening_by_the_blended_covariance(shape):
    points = unit(np.random.default_rng(0).normal(size=shape))
    n, d = shape
    damped = Background.of(points, np.full(n, -1)).damp(points)
    blended = 2 * points.T @ points * d / n + np.eye(d)
    np.testing.assert_allclose(damped @ damped.T, points @ np.linalg.solve(blended, points.T), atol=1e-10)


def test_a_gene_is_compared_with_the_rest_of_its_module():
    X, _ = planted(12, sizes=[9], n_noise=0, gaps=0.1)
    genes = Genes.of(X, centred=True)
    z = np.where(np.isnan(X), np.nan, genes.values)
    rest = [np.nanmean(np.delete(z, row, axis=0), axis=0) for row in range(9)]
    np.testing.assert_allclose(genes.means_of_others(np.zeros(9, int)), rest, atol=1e-12)


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        (np.eye(9)[:, :2], {}, "at least three columns"),
        (np.eye(9), {"metric": "euclidean"}, "metric='correlation'"),
        (np.eye(9), {"min_size": 1}, "min_size"),
        (np.eye(9), {"min_membership": 2}, "min_membership"),
        (np.full((9, 4), np.inf), {}, "infinite"),
    ],
)
def test_bad_input_is_refused_with_the_cause(X, options, message):
    with pytest.raises(ValueError, match=message):
        hc.find_modules(X, **options)
