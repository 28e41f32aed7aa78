"""The choices of `hc.clustermap`, which the command shares."""

import io
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.cluster import hierarchy
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score

import hcbench as hc
from hcbench.analysis import advice
from hcbench.analysis.annotations import typed, worth_a_bar
from hcbench.analysis.genes import find_genes
from hcbench.analysis.pipeline import Given, analyse
from hcbench.analysis.preparation import prepare_matrix
from hcbench.analysis.settings import Preparation, Settings
from hcbench.analysis.sparse import SparseMatrix
from tests.analysis.planted import groups, planted

SHEET = pd.DataFrame(
    {
        "line": list("xy" * 5),
        "time": ["2 h", "2 h", "30 min", "30 min", "1 d", "1 d", "0", "0", "2 h", "2 h"],
    },
    planted().columns,
)


def texts(figure):
    return [text.get_text() for text in figure.texts]


def test_split_columns_are_clustered_within_their_groups():
    X, sheet = planted(), SHEET.assign(line=[*"xy" * 4, "z", None])
    result = hc.clustermap(
        X, column_annotations=sheet[::-1], split_columns="line", group_order={"line": ["y"]}
    )
    assert sheet["line"][result.data.columns].fillna("-").tolist() == list("yyyyxxxxz-")
    for group, drawn in (("y", result.data.columns[:4]), ("x", result.data.columns[4:8])):
        own = X.loc[:, sheet["line"] == group].T
        assert list(drawn) == list(own.index[hc.order_leaves(hc.linkage(own).tree, own).leaves()])
    assert len(result.figure.axes[0].images) == 3 * 4
    assert texts(result.figure).count("x") == 2  # its heading and its legend


def test_columns_are_ordered_by_time_and_not_by_its_text():
    result = hc.clustermap(planted(), column_annotations=SHEET, order_columns=["line", "time"])
    assert list(result.data.columns) == [f"s{j}" for j in (6, 2, 0, 8, 4, 7, 3, 1, 9, 5)]
    assert result.columns.tree is None


def test_replicates_are_averaged_after_the_logarithm_and_over_what_is_present():
    X = 2 ** planted()
    X.iloc[0, 0] = np.nan
    sheet = SHEET.assign(dose=SHEET["time"].str.len()).drop(index="s9")
    with pytest.warns(UserWarning, match="s9"):
        result = hc.clustermap(X, column_annotations=sheet, average="time", log=True)
    expected = np.log2(X).T.groupby(sheet["time"].reindex(X.columns).fillna("s9")).mean().T
    assert np.allclose(result.data, expected.loc[result.data.index, result.data.columns])
    assert result.data.shape[1] == 5
    assert "dose" in texts(result.figure)
    assert "line" not in texts(result.figure)


def test_a_gene_has_the_same_values_whichever_genes_are_kept():
    counts = pd.DataFrame(np.random.default_rng(0).poisson(8, (40, 6)), [f"g{i}" for i in range(40)])
    counts.iloc[0, 0] = 0
    expected = np.log2(counts / counts.sum() * 1e6 + 1)
    with pytest.warns(UserWarning, match="'absent'"):
        listed = hc.clustermap(counts, genes=["g3", "g1", "g7", "absent"], cpm=True, log=True).data
    with pytest.warns(UserWarning, match="a count of 10 in fewer than 3 columns"):
        expressed = hc.clustermap(counts, min_count=10, min_samples=3, cpm=True, log=True).data
    assert sorted(listed.index) == ["g1", "g3", "g7"]
    assert set(expressed.index) == set(counts.index[(counts >= 10).sum(axis=1) >= 3])
    for data in (listed, expressed):
        assert np.allclose(data, expected.loc[data.index, data.columns])


def test_genes_are_found_by_symbol_and_only_failing_that_apart_from_case_or_version():
    ids, symbols, notes = ["ENSG01.4", "ENSG02.1", "dl", "Dl", "ENSG02.1"], ["Fos", "Jun", "", "", "Jun"], []
    assert find_genes(["Dl", "Jun"], ids, symbols, notes) == [1, 3, 4]
    assert notes == []
    assert find_genes(["FOS"], ids, symbols, notes) == find_genes(["ENSG01"], ids, None, notes) == [0]
    assert len(notes) == 2
    with pytest.raises(ValueError, match="'Myc'"):
        find_genes(["Myc"], ids, symbols, notes)


@pytest.mark.parametrize("seed", range(12))
def test_sparse_counts_are_prepared_as_dense_ones_but_only_chosen_genes_become_dense(seed, monkeypatch):
    random = np.random.default_rng(seed)
    counts = random.poisson(random.gamma(0.5, 3, (120, 1)), (120, 24)) * random.uniform(1, 2, (120, 24))
    X = pd.DataFrame(counts, [f"g{i}" for i in range(120)])
    steps = Preparation(
        min_count=[None, 3][seed % 2],
        genes=None if seed % 5 else list(X.index[::2]),
        cpm=seed % 3 > 0,
        log=seed % 4 > 0,
        pseudocount=0.5 if seed % 4 == 1 else None,
        average=["pool"] if seed > 7 else (),
        min_variance=0.01,
        top=15,
    )
    columns = Given(annotations=pd.DataFrame({"pool": random.choice(list("abcde"), 24)}))
    dense, expanded = SparseMatrix.dense, []
    monkeypatch.setattr(
        SparseMatrix, "dense", lambda self, rows: expanded.append(len(rows)) or dense(self, rows)
    )
    found, _ = prepare_matrix(
        SparseMatrix(sparse.csr_array(counts), X.index, X.columns), steps, Given(), columns
    )
    expected, _ = prepare_matrix(X, steps, Given(), columns)
    pd.testing.assert_frame_equal(found.X, expected.X)
    assert found.excluded == expected.excluded
    assert expanded == [15]


def test_components_give_the_tree_of_their_scores_and_leave_the_values():
    X = planted(columns=20)
    result = analyse(X, Settings(method="ward", components=3))
    expected = hierarchy.linkage(PCA(3).fit_transform(X), "ward")
    assert np.sort(result.rows.tree.heights) == pytest.approx(expected[:, 2])
    assert result.values.equals(X)
    scores = PCA(3).fit_transform(X.sub(X.mean(axis=1), axis=0).div(X.std(axis=1), axis=0))
    heights = np.sort(analyse(X + np.arange(36)[:, None], Settings(components=3)).rows.tree.heights)
    assert heights == pytest.approx(hierarchy.linkage(scores, "average", "cosine")[:, 2], abs=1e-9)


def test_samples_are_clustered_on_their_differences_and_not_on_the_genes_levels():
    random, study = np.random.default_rng(0), np.repeat([0, 1], 10)
    X = (
        random.normal(8, 3, (300, 1))
        + random.normal(0, 0.4, (300, 1)) * study
        + random.normal(0, 0.2, (300, 20))
    )
    X[:, 0] += random.normal(0, 0.8, 300)  # one poor sample
    X = pd.DataFrame(X)
    assert adjusted_rand_score(study, analyse(X, Settings(column_clusters=2)).columns.labels) == 1
    uncentred = analyse(X, Settings(column_clusters=2, column_values="values")).columns.labels
    assert sorted(np.bincount(uncentred)) == [1, 19]


def test_zeros_get_a_note_only_far_below_the_other_values():
    random = np.random.default_rng(0)
    holes, logs = random.random((200, 6)) > 0.1, random.normal(24, 2, (200, 6))
    assert "missing" in advice.on_zeros(2**logs * holes)[0]
    assert "missing" in advice.on_zeros(logs * holes)[0]
    counts = random.poisson(2 ** random.normal(5, 3, (200, 1)), (200, 6)).astype(float)
    for fine in (2**logs, counts, np.log2(counts + 1), (logs - 24) * holes, holes * 1000.0):
        assert advice.on_zeros(fine) == []


def test_levels_get_a_note_only_under_a_distance_that_sees_them():
    X = planted() + np.linspace(0, 20, 36)[:, None]
    assert "--scale" in analyse(X, Settings(method="ward")).notes[0]
    assert analyse(X, Settings()).notes == analyse(planted(), Settings(method="ward")).notes == []
    scaled = analyse(X, Settings(Preparation(centre="mean", scale=True), method="ward", n_clusters=3))
    assert (scaled.notes, groups(scaled.members())) == ([], ["a", "b", "c"])


def test_groups_get_bars_before_quality_numbers():
    random = np.random.default_rng(0)
    table = pd.DataFrame({f"quality {i}": random.random(300) for i in range(7)})
    table = table.assign(
        kind=[f"type {i % 14}" for i in range(300)], leiden=np.arange(300) % 9, barcode=range(300)
    )
    table["barcode"] = "cell " + table["barcode"].astype(str)
    assert worth_a_bar(typed(table.astype(str))) == ["kind", "leiden", *table.columns[:4]]


@pytest.mark.parametrize("gap", [0.0, np.nan])
@pytest.mark.parametrize("metric", ["pearson", "spearman"])
def test_the_correlations_between_samples_are_those_of_pandas(metric, gap):
    X = planted()
    X.iloc[3, 2] = gap
    result = hc.clustermap(X, metric=metric)
    pd.testing.assert_frame_equal(result.correlations(), X.corr(metric))
    ax = result.correlation_map().axes[0]
    drawn = [label.get_text() for label in ax.get_xticklabels()]
    assert np.allclose(ax.images[0].get_array(), X.corr(metric).loc[drawn, drawn])


def test_profiles_by_time_are_to_scale_and_have_the_colours_of_the_bar():
    X, colours = planted(), {"line": {"x": "red"}}
    choices = {"profile_time": "time", "profile_group": "line", "annotation_colours": colours}
    result = hc.clustermap(X, column_annotations=SHEET, n_clusters=1, show="values", **choices)
    (line,) = (
        a
        for a in result.profiles().artists
        if getattr(a, "get_linewidth", int)() == 1.4 and a.get_color() == "#FF0000"
    )
    means = X.mean()[SHEET["line"] == "x"].groupby(SHEET["time"]).mean()[["0", "30 min", "2 h", "1 d"]]
    assert np.corrcoef(line.get_xdata(), [0, 0.5, 2, 24])[0, 1] == pytest.approx(1)
    assert np.corrcoef(line.get_ydata(), means)[0, 1] == pytest.approx(1)


def test_annotations_may_be_a_series_a_categorical_a_list_or_polars():
    polars = pytest.importorskip("polars")
    X, doses = planted(), ["low", "high", "medium", "low", "low"] * 2
    ordered = pd.Categorical(doses, ["low", "medium", "high"], ordered=True)
    named = polars.DataFrame(
        {"id": X.columns.tolist(), "annotation": doses},
        {"id": str, "annotation": polars.Enum(ordered.categories)},
    )
    for annotations in (pd.Series(ordered, X.columns)[::-1], ordered, named.reverse(), named["annotation"]):
        result = hc.clustermap(
            polars.from_pandas(X.reset_index()), column_annotations=annotations, order_columns="annotation"
        )
        assert [text for text in texts(result.figure) if text in doses] == ["low", "medium", "high"]
        assert list(result.data.columns[-4:]) == ["s2", "s7", "s1", "s6"]
        assert groups(result.clusters) == ["a", "b", "c"]
    with pytest.raises(ValueError, match="3 annotations for 10"):
        hc.clustermap(X, column_annotations=doses[:3])


def test_control_characters_leave_every_svg_valid():
    X = planted().rename(index={"a0": "a\x01b"}, columns={"s0": "s\x1b0"})
    sheet = pd.DataFrame({"k\x02": ["\x08", "\ufffe"] * 5}, X.columns)
    result = hc.clustermap(
        X, column_annotations=sheet, split_columns="k\x02", profile_group="k\x02", title="t\x00\udc80"
    )
    for figure in (result.figure, result.profiles(), result.correlation_map()):
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            figure.savefig(svg := io.BytesIO(), format="svg")
        assert any(
            "\ufffd" in text.text for text in ElementTree.fromstring(svg.getvalue()).iterfind(".//{*}text")
        )


def test_a_saved_map_can_be_repeated_and_changed(tmp_path):
    X = planted()
    first = hc.clustermap(
        X, n_clusters=5, scale=True, palette=matplotlib.colormaps["PiYG"], size=(7, 5), title="Mine"
    )
    first.save(tmp_path, "clusters")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["clusters.tsv", "settings.json"]
    again = hc.clustermap(X, repeat=tmp_path)
    assert again.clusters.equals(first.clusters)
    assert again.data.equals(first.data)
    assert (again.figure.get_size_inches().tolist(), texts(again.figure)) == ([7, 5], texts(first.figure))
    assert hc.clustermap(X, repeat=tmp_path, n_clusters=2).clusters["cluster"].max() == 2


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"split_columns": "linr"}, "'line'"),
        ({"palette": "virdis"}, "'viridis'"),
        ({"palette": ["red", "bleu"]}, "'bleu' is no colour"),
        ({"annotation_colours": {"line": {"X": "red"}}}, "group of line"),
        ({"annotation_colours": {"lines": "Set2"}}, "'line'"),
        ({"group_order": {"line": ["q"]}}, "group of line"),
        ({"size": (1.5, 1.5)}, "no room"),
        ({"font_size": 0}, "font size"),
        ({"min_samples": 2}, "least count"),
        ({"average": "time", "split_columns": "line"}, "differs among"),
        ({"split_columns": "line", "column_clusters": 2}, "no one tree"),
        ({"components": 3, "metric": "spearman"}, "ranks"),
        ({"label_genes": ["zz"]}, "'zz'"),
        ({"center": "mean"}, "'centre'"),
    ],
)
def test_a_wrong_choice_is_named(choices, words):
    with pytest.raises((ValueError, TypeError), match=words):
        hc.clustermap(planted(), column_annotations=SHEET, **choices)
