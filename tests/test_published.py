"""hcbench agrees with results that others have published."""

import numpy as np
import pytest

import hcbench as hc
from hcbench import datasets, metrics
from hcbench.datasets.published import CELLBENCH_FILE, cellbench_pipelines


@pytest.mark.parametrize(
    ("method", "metric", "published"),
    [
        ("average", "euclidean", 0.858),
        ("average", "correlation", 0.866),
        ("complete", "euclidean", 0.957),
        ("complete", "correlation", 0.677),
        ("centroid", "euclidean", 0.968),
    ],
)
def test_yeungs_galactose_scores(real_data, method, metric, published):
    """Table 4 of Yeung, Medvedovic and Bumgarner (2003), Genome Biol 4:R34."""
    data = real_data("galactose")
    clusters = hc.linkage(data.X, method, metric).tree.cut(4)
    assert round(metrics.adjusted_rand(data.labels, clusters), 3) == published


# Gagolewski's runs added unseeded noise of 1e-6 standard deviations, so that no two distances were equal.
# In these sets that decided the partition. Six have exact ties, which the faintest noise can break as
# his did. In s3 two distances are only close, so it takes noise as large as his.
DECIDED_BY_NOISE = {
    ("ward", "compound"): 1e-11,
    ("ward", "spiral"): 1e-11,
    ("ward", "yeast"): 1e-11,
    ("average", "aggregation"): 1e-11,
    ("average", "spiral"): 1e-11,
    ("average", "yeast"): 1e-11,
    ("average", "s3"): 1e-6,
}


@pytest.mark.parametrize("method", ["ward", "average"])
@pytest.mark.parametrize("name", datasets.choices("battery")["name"])
def test_gagolewskis_partitions(real_data, real_file, name, method):
    """The labels published with Gagolewski (2022), SoftwareX 20:101270."""
    data = real_data("battery", name=name)
    folder = "other" if name == "iris" else data.study
    path = real_file(f"fastcluster_{method}/{folder}/{name}.result{data.n_clusters}.gz")
    published = np.loadtxt(path, skiprows=1, dtype=int)

    def agrees(X):
        ours = hc.linkage(X, method, "euclidean").tree.cut(data.n_clusters)
        return len(set(zip(ours, published, strict=True))) == len(set(published)) == data.n_clusters

    if noise := DECIDED_BY_NOISE.get((method, name), 0) * data.X.std():
        draws = (np.random.default_rng(seed).normal(0, noise, data.X.shape) for seed in range(200))
        assert not agrees(data.X)
        assert any(agrees(data.X + draw) for draw in draws)
    else:
        assert agrees(data.X)


def test_the_scores_of_the_labels_published_for_zhengmix8eq(real_data):
    data = real_data("zhengmix8eq")
    tools = data.extra["published_labels"]
    scores = {tool: round(metrics.adjusted_rand(data.labels, found), 3) for tool, found in tools.items()}
    assert scores == {"Seurat": 0.714, "SC3": 0.654, "monocle": 0.629, "TSCAN": 0.397, "CIDR": 0.236}


def test_cellbenchs_pipelines(real_file, tmp_path):
    table = cellbench_pipelines(datasets.Sources(tmp_path, [real_file(CELLBENCH_FILE).parent], offline=True))
    assert table.round(3).groupby("pipeline")["adjusted_rand"].agg(list).to_dict() == {
        "Seurat pipeline": [1.0, 0.971, 0.758, 0.771, 0.914, 0.108],
        "Seurat, resolution 0.6": [1.0, 0.824, 0.758, 0.908, 0.911, 0.097],
        "RaceID3": [0.720, 0.913, 0.779, 0.555, 0.759, 0.082],
        "SC3": [0.657, 0.918, 0.732, 0.725, 0.427, 0.088],
        "Median of all combinations": [0.657, 0.769, 0.729, 0.662, 0.552, 0.095],
        "Best of all combinations": [1.0, 0.971, 0.953, 0.982, 0.969, 0.178],
    }
    seurat = table[table["pipeline"] == "Seurat pipeline"]
    assert seurat["clusters"].tolist() == [3, 5, 6, 6, 7, 4]
    assert seurat["dataset"].str.removeprefix("cellbench_").tolist() == [
        "3cl",
        *["5cl"] * 3,
        "rnamix",
        "cellmix",
    ]


def test_the_published_imodulons_recover_the_regulons(real_data):
    data = real_data("ecoli_precise")
    found = data.extra["published_modules"].membership
    assert found.shape[0] == 92  # as in Sastry et al. (2019)
    modules = np.split(found.indices, found.indptr[1:-1])
    assert round(metrics.module_score(modules, data.modules), 3) == 0.284
