import hashlib
import importlib
import inspect
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from hcbench import datasets
from hcbench.core.resources import project_file
from hcbench.datasets import Sources, catalogue, yeast


@pytest.mark.parametrize("name", datasets.names())
def test_the_catalogue_agrees_with_each_loader(name):
    loader = getattr(importlib.import_module(catalogue.loader_module(name)), name)
    signature = inspect.signature(loader).parameters.values()
    params = datasets.parameters(name)
    assert {p.name for p in signature if p.kind == p.KEYWORD_ONLY} == {
        *params,
        *["seed"] * datasets.is_seeded(name),
    }
    assert sum(p.kind != p.KEYWORD_ONLY for p in signature) == len(catalogue.files_of(name, params))


def test_each_cancer_set_has_its_own_checksum():
    names = datasets.choices("cancer")["name"]
    assert len({catalogue.files_of("cancer", {"name": name})[0].sha256 for name in names}) == 35


def test_planning_needs_no_heavy_import(tmp_path):
    script = (
        "import sys; from hcbench import datasets as d;"
        "assert not d.is_at_hand('gasch', sources=d.Sources(sys.argv[1])) and d.is_at_hand('iris');"
        "assert not {'numpy', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True, cwd=project_file("."))


@pytest.mark.parametrize(
    ("name", "params", "nearest"),
    [
        ("gash", {}, "gasch"),
        ("gaussians", {"dimension": 3}, "dimensions"),
        ("cancer", {"name": "chen"}, "chen-2002"),
    ],
)
def test_a_mistake_names_the_nearest_valid_word(name, params, nearest):
    with pytest.raises(ValueError, match=f"did you mean '{nearest}'"):
        datasets.load(name, **params)


def test_a_set_without_its_files_is_unavailable(tmp_path):
    with pytest.raises(datasets.Unavailable, match=r"yeast\.txt"):
        datasets.load("gasch", sources=Sources(tmp_path, offline=True))


@pytest.mark.parametrize(
    ("name", "shape", "n_gaps", "class_sizes"),
    [
        ("iris", (150, 4), 0, [50, 50, 50]),
        ("gasch_full", (6152, 173), 32022, None),
        ("eisen", (2466, 79), 3760, None),
        ("cho", (826, 16), 0, None),
        ("galactose", (205, 20), 0, [83, 15, 93, 14]),
        ("arabidopsis", (734, 69), 0, None),
        ("golub", (72, 1868), 0, [38, 9, 25]),
        ("golub_raw", (72, 7129), 0, [47, 25]),
        ("cancer", (72, 1868), 0, [38, 9, 25]),
        ("iyer", (517, 12), 0, None),
        ("hsmm", (16725, 271), 0, None),
    ],
)
def test_real_data_have_their_published_shape(real_data, name, shape, n_gaps, class_sizes):
    data = real_data(name)
    assert data.X.shape == shape
    assert data.X.dtype == np.float64 and data.X.flags.c_contiguous and data.X.flags.writeable
    assert (~np.isfinite(data.X)).sum() == n_gaps
    assert (None if data.labels is None else np.bincount(data.labels).tolist()) == class_sizes
    assert data.citation


def test_gasch_agrees_with_the_full_set_once_zeros_are_gaps(real_data):
    subset, full = real_data("gasch"), real_data("gasch_full")
    same_genes = pd.DataFrame(full.X, full.row_names).loc[list(subset.row_names)].to_numpy()
    measured = ~np.isnan(subset.X)
    assert subset.X.shape == (2993, 173)
    assert (subset.X[measured] == same_genes[measured]).mean() > 0.999
    assert (~measured[np.isnan(same_genes)]).mean() > 0.99
    assert set(subset.checksums) == {"yeast.txt", "sgd.gaf", "go-basic.obo"}


def test_go_annotations_climb_both_relations(real_data):
    sets = real_data("gasch_full").gene_sets
    large_subunit, cytosolic_ribosome, ribosome = (
        set(sets.members(f"GO:00{n}")) for n in ("22625", "22626", "05840")
    )
    assert "YOR063W" in large_subunit  # RPL3
    assert large_subunit < cytosolic_ribosome < ribosome


def test_eisen_is_in_time_order_with_its_complexes(real_data):
    data = real_data("eisen")
    assert list(data.column_names[:3]) == ["alpha 0", "alpha 7", "alpha 14"]
    assert (data.row_names[0], data.X[0, :3].tolist()) == ("YBR166C", [0.33, -0.17, 0.04])
    assert (data.gene_sets.n_annotated, data.extra["cyc2008"].n_annotated) == (953, 1070)


def test_golubs_patients_are_in_order(real_data):
    data = real_data("golub_raw")
    assert (np.flatnonzero(data.extra["lineage"] == "ALL-T") + 1).tolist() == [2, 3, 6, 9, 10, 11, 14, 23, 67]
    assert np.bincount(data.labels[data.extra["train"]]).tolist() == [27, 11]
    assert data.X[:3, 0].tolist() == [-214, -139, -76]


def test_cho_is_standardised_within_each_cycle(real_data):
    for cycle in np.split(real_data("cho").X, [9], axis=1):
        assert np.allclose(cycle.mean(axis=1), 0) and np.allclose(cycle.std(axis=1), 1)


def test_a_set_is_parsed_again_only_after_damage_or_a_change_of_code(real_file, tmp_path, monkeypatch):
    files = catalogue.entry("eisen")["files"]
    sources = Sources(tmp_path, [real_file(name).parent for name in files], offline=True)
    parses, parse = [], yeast.eisen
    monkeypatch.setattr(yeast, "eisen", lambda *paths: parses.append(1) or parse(*paths))

    first, second = (datasets.load("eisen", sources=sources) for _ in range(2))
    assert len(parses) == 1
    assert np.array_equal(first.X, second.X, equal_nan=True)
    assert first.extra["cyc2008"].members("TRAPP complex") == second.extra["cyc2008"].members("TRAPP complex")

    (stored,) = (tmp_path / "parsed").iterdir()
    stored.write_bytes(stored.read_bytes()[:5000])
    assert np.array_equal(datasets.load("eisen", sources=sources).X, first.X, equal_nan=True)
    assert len(parses) == 2
    monkeypatch.setattr("hcbench.datasets.loading.source_digest", lambda *_: "edited")
    datasets.load("eisen", sources=sources)
    assert len(parses) == 3


def test_own_files_are_joined_and_noise_is_no_class(tmp_path):
    (matrix := tmp_path / "m.csv").write_text("id,x,y\na,1,2\nb,2,1\nc,3,4\nd,4,3\ne,5,0\n")
    (labels := tmp_path / "l.csv").write_text("id,class\ne,0\nd,2\nc,2\nb,1\na,1\n")
    (gmt := tmp_path / "s.gmt").write_text("T\t\tb\te\tz\n")
    data = datasets.load("file", path=matrix, labels=labels, noise_label=0, gene_sets=gmt)
    assert (data.X.shape, data.labels.tolist(), data.n_clusters) == ((5, 2), [0, 0, 1, 1, -1], 2)
    assert data.gene_sets.members("T") == ["b", "e"]
    assert data.checksums[str(gmt)] == hashlib.sha256(gmt.read_bytes()).hexdigest()
    assert not datasets.is_at_hand("file", path=matrix, labels=tmp_path / "absent.csv")


def test_labels_may_be_in_the_matrix_file(tmp_path):
    (matrix := tmp_path / "m.csv").write_text("id,x,y,z\nkind,AML,ALL,AML\na,1,2,3\nb,2,1,0\n")
    with pytest.warns(UserWarning, match="annotations"):
        data = datasets.load("file", path=matrix, transpose=True, label_column="kind")
    assert (data.row_names, data.labels.tolist()) == (["x", "y", "z"], [1, 0, 1])
