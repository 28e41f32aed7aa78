import io
import re

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.text import Text
from scipy.cluster import hierarchy

from hcbench.core.tree import Tree
from hcbench.plots.colours import MISSING, value_scale
from hcbench.plots.dendrogram import draw_dendrogram, node_clusters, node_coordinates
from hcbench.plots.heatmap import heatmap
from hcbench.plots.matrix import average_rows
from hcbench.plots.style import save_figure
from hcbench.plots.tracks import Bars


def elbows(lines):
    return np.concatenate(lines.get_segments()).reshape(-1, 3, 2)


def panel(figure, label):
    return next(ax for ax in figure.axes if ax.get_label() == label)


def frame(n, d):
    values = np.random.default_rng(0).normal(size=(n, d))
    return pd.DataFrame(values, [f"g{i}" for i in range(n)], [f"s{j}" for j in range(d)])


def tree_of(X):
    return Tree.from_linkage(hierarchy.linkage(X, "average"))


def test_nodes_lie_where_scipy_draws_them():
    Z = hierarchy.linkage(frame(25, 3), "average")
    drawn = hierarchy.dendrogram(Z, no_plot=True)
    expected = sorted(
        (y[1], (x[0] + x[3]) / 20) for x, y in zip(drawn["icoord"], drawn["dcoord"], strict=True)
    )
    along, height = node_coordinates(Tree.from_linkage(Z))
    assert np.allclose(sorted(zip(height[25:], along[25:], strict=True)), expected)


def test_a_node_with_many_children_is_one_flat_bar_and_can_be_marked():
    tree = Tree.from_children(5, [[0, 1, 2], [5, 3, 4]], [1.0, 2.0])
    ax = Figure().subplots()
    draw_dendrogram(ax, tree, marked=[5], node_labels={6: "0.9"})
    lines, dots = ax.collections
    assert [line[1].tolist() for line in elbows(lines)[:3]] == [[0.5, 1], [1.5, 1], [2.5, 1]]
    assert dots.get_offsets().tolist() == [[1.5, 1.0]]
    assert [text.get_text() for text in ax.texts] == ["0.9"]
    assert node_clusters(tree, np.array([0, 0, 0, 1, 0]))[5:].tolist() == [0, -1]


def test_a_chain_deeper_than_the_recursion_limit_is_drawn():
    points = np.arange(3000.0)[:, None] ** 2
    ax = Figure().subplots()
    draw_dendrogram(ax, Tree.from_linkage(hierarchy.linkage(points, "single")), side="left")
    levels = {line[0, 0] for line in elbows(ax.collections[0])}
    assert levels >= set(np.diff(points[:, 0])[50:])


def test_zero_is_neutral_on_skewed_data_and_missing_has_its_own_colour():
    cmap, norm = value_scale(np.random.default_rng(0).exponential(size=(50, 8)) - 1)
    assert norm.vmin == -norm.vmax
    assert to_hex(cmap(np.nan)) == MISSING
    assert np.abs(cmap(np.linspace(0, 1, 256))[:, :3] - 0.5).max(axis=1).min() > 0.2


def test_values_of_one_sign_get_a_sequential_scale():
    _, norm = value_scale(np.linspace(100, 200, 60).reshape(6, 10))
    assert 100 <= norm.vmin < norm.vmax <= 200


def test_cells_and_names_follow_both_trees():
    X = frame(30, 6)
    rows, columns = tree_of(X), tree_of(X.T)
    ax = panel(heatmap(X, row_tree=rows, column_tree=columns, labels=rows.cut(k=3)), "cells")
    expected = X.iloc[rows.leaves(), columns.leaves()]
    assert len(ax.images) == 3
    assert np.array_equal(np.vstack([image.get_array() for image in ax.images]), expected)
    assert [label.get_text() for label in ax.get_yticklabels()] == list(expected.index)
    assert [label.get_text() for label in ax.get_xticklabels()] == list(expected.columns)


def test_a_reversed_sheet_that_lacks_a_sample_is_joined_by_name():
    sheet = pd.DataFrame({"group": ["b", "a", "a"]}, index=["s3", "s1", "s0"])
    figure = heatmap(frame(5, 4), column_annotations=sheet, column_order=np.array([3, 2, 1, 0]))
    legend = dict(Bars().tracks(sheet, ["s0", "s1", "s2", "s3"], 4)[0].legend)
    bar = [to_hex(cell / 255).upper() for cell in panel(figure, "group").images[0].get_array()[0]]
    assert bar == [legend["b"], MISSING, legend["a"], legend["a"]]
    assert "not given" in [text.get_text() for text in figure.texts]


def test_a_thin_cluster_still_shows_its_number():
    labels = np.repeat([0, 1, 2], [500, 1, 500])
    (bar,) = (ax for ax in heatmap(np.ones((1001, 2)), labels=labels).axes if ax.get_label() == "clusters")
    assert sorted(text.get_text() for text in bar.texts) == ["1", "2", "3"]


def test_a_measured_annotation_gets_a_ramp_with_readable_numbers():
    doses = pd.DataFrame({"dose": np.linspace(-12000, 12000, 9)})
    texts = [text.get_text() for text in heatmap(np.eye(9), column_annotations=doses).texts]
    assert {"\N{MINUS SIGN}12,000", "0", "6,000"} <= set(texts)


def test_twigs_that_would_run_together_are_thinned():
    n = 20_000
    chain = Tree.from_merges([0, *range(n, 2 * n - 2)], range(1, n), np.arange(1.0, n))
    (ax,) = (ax for ax in heatmap(np.ones((n, 1)), row_tree=chain).axes if ax.get_label() == "row tree")
    tips = [line[-1] for line in elbows(ax.collections[0]) if line[-1, 0] == 0]
    assert 200 < len(tips) < 400
    assert np.ptp([place for _, place in tips]) > 0.99 * n


def test_annotations_that_match_nothing_are_refused():
    with pytest.raises(ValueError, match=r"'S0'.*'s0'"):
        heatmap(frame(5, 4), column_annotations=pd.DataFrame({"group": ["a"]}, index=["S0"]))


def test_rows_that_outnumber_the_pixels_are_averaged_not_dropped():
    X = np.zeros((50_000, 3))
    X[31_234] = 1.0
    cells = panel(heatmap(X), "cells").images[0].get_array()
    assert len(cells) < 1200
    assert np.flatnonzero(cells[:, 0]) / len(cells) == pytest.approx([31_234 / 50_000], abs=1e-3)


def test_an_averaged_cell_is_missing_only_if_most_of_its_values_are():
    column = np.array([1, 3, np.nan, np.nan, np.nan, 5])[:, None]
    assert np.array_equal(average_rows(column, 3)[:, 0], [2, np.nan], equal_nan=True)


def test_awkward_names_stay_text_and_inside_the_figure():
    X = frame(4, 3).set_axis([r"$\bad{$", "W" * 90, "a\nb", "<b>"]).set_axis(["$x$", "y" * 35, "z"], axis=1)
    sheet = pd.DataFrame({r"$\worse{$": [r"$\x$", "a very long level of a factor", None]}, X.columns)
    figure = heatmap(X, column_annotations=sheet, title=r"$\title{$", value_name="a long name of a value")
    figure.savefig(io.BytesIO(), format="png")
    for text in figure.findobj(Text):
        if text.get_text() and text.get_visible():
            assert all(figure.bbox.contains(*corner) for corner in text.get_window_extent().corners())


def test_a_pdf_embeds_its_fonts_without_rules_of_layout_and_leaves_no_setting_behind(tmp_path):
    def tables(save):
        with matplotlib.rc_context({"pdf.fonttype": 42, "pdf.compression": 0}):
            save(heatmap(np.eye(3), title="AVfi"), tmp_path / "map.pdf")
        return set(re.findall(rb"glyf|GPOS", (tmp_path / "map.pdf").read_bytes()))

    assert tables(save_figure) == {b"glyf"}
    assert tables(Figure.savefig) == {b"glyf", b"GPOS"}


def test_a_png_has_matplotlibs_own_pixels_and_a_failure_to_write_it_is_raised(tmp_path):
    figure = heatmap(np.eye(3))
    save_figure(figure, tmp_path / "ours.png", dpi=77)
    figure.savefig(tmp_path / "plain.png", dpi=77)
    assert np.array_equal(imread(tmp_path / "ours.png"), imread(tmp_path / "plain.png"))
    with pytest.raises(OSError):
        save_figure(figure, tmp_path / "ours.png" / "below a file.png")
