"""BHC against the answers of the R package."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import hcbench as hc
from hcbench.methods.bhc.discretise import discretise

REFERENCE = Path(__file__).parent / "reference"
CASES = ["small_12x8", "medium_60x20", "large_200x31", "wide_31x200"]


def recorded(case, run):
    folder = REFERENCE / case
    return (
        np.loadtxt(folder / "input.tsv"),
        json.loads((folder / "summary.json").read_text())["runs"][run],
        pd.read_csv(folder / f"merges_{run}.tsv", sep="\t"),
        pd.read_csv(folder / "labels.tsv", sep="\t")[run].to_numpy(),
    )


def odds_by_subtree(tree, log_odds):
    return {frozenset(tree.members(tree.n_leaves + i).tolist()): w for i, w in enumerate(log_odds)}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("search", [False, True])
def test_equals_the_version_with_an_accurate_log_gamma(case, search):
    levels, summary, merges, labels = recorded(case, "v1.1.0_optimised" if search else "v1.1.0_fixed")
    result = hc.bhc(levels, discrete=True, scale=None if search else summary["scale"])
    assert result.info["scale"] == pytest.approx(summary["scale"], abs=1e-6)
    assert result.info["log_evidence"] == pytest.approx(summary["log_evidence"], abs=1e-6)
    np.testing.assert_array_equal(result.tree.children.reshape(-1, 2), merges[["left", "right"]])
    np.testing.assert_allclose(result.info["log_odds"], merges.log_odds, atol=1e-6, rtol=0)
    np.testing.assert_array_equal(result.labels, labels)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("run", ["v1.57.0_fixed", "v1.57.0_optimised"])
def test_is_close_to_the_last_version(case, run):
    levels, summary, merges, labels = recorded(case, run)
    result = hc.bhc(levels, discrete=True, scale=summary["scale"])
    theirs = odds_by_subtree(hc.Tree.from_merges(merges.left, merges.right, merges.node), merges.log_odds)
    assert odds_by_subtree(result.tree, result.info["log_odds"]) == pytest.approx(theirs, abs=0.3)
    assert result.info["log_evidence"] == pytest.approx(summary["log_evidence"], abs=0.2)
    np.testing.assert_array_equal(result.labels, labels)


@pytest.mark.parametrize("percent", [15, 20, 25, 33])
def test_levels_and_bin_width_correction(percent):
    folder = REFERENCE / "discretise_50x23"
    levels, correction = discretise(np.loadtxt(folder / "input.tsv"), percent / 100)
    expected = json.loads((folder / "summary.json").read_text())["bin_width_correction"][str(percent)]
    np.testing.assert_array_equal(levels, np.loadtxt(folder / f"levels_{percent}.tsv"))
    assert correction == pytest.approx(expected, abs=1e-9)


def test_search_for_the_quantile():
    folder = REFERENCE / "discretise_50x23"
    summary = json.loads((folder / "summary.json").read_text())
    info = hc.bhc(np.loadtxt(folder / "input.tsv")).info
    assert info["quantile"] == summary["best_v"] / 100
    assert info["log_density"] == pytest.approx(summary["best_score"], abs=0.05)
    np.testing.assert_array_equal(info["levels"], np.loadtxt(folder / "levels_20.tsv"))


def test_galactose_has_four_clusters_as_in_the_package(real_data):
    data = real_data("galactose")
    labels = hc.bhc(data.X).labels
    assert labels.max() + 1 == 4
    assert adjusted_rand_score(data.labels, labels) == pytest.approx(0.9552, abs=5e-5)
