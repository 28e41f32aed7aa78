import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Text

from hcbench.plots.cluster_profiles import profile_plots
from hcbench.plots.colours import CATEGORIES, MISSING, OTHER
from hcbench.plots.heatmap import heatmap
from hcbench.plots.image import Cells
from hcbench.plots.levels import levels_of
from hcbench.plots.look import Look
from hcbench.plots.text import shorten_all
from hcbench.plots.tracks import Bars
from tests.plots.test_heatmap import frame, panel, tree_of


def pixels(figure):
    (canvas := FigureCanvasAgg(figure)).draw()
    return np.asarray(canvas.buffer_rgba())


def legend(values, **chosen):
    return Bars(chosen).tracks(pd.DataFrame({"bar": values}), None, len(values))[0].legend


def test_no_two_bars_share_a_colour():
    table = pd.DataFrame({f"g{i}": [f"level {j % 11}" for j in range(22)] for i in range(8)})
    table = table.assign(**{f"m{i}": np.arange(22.0) for i in range(5)})
    tracks = Bars({"g7": {"level 0": "#1F77B4"}}).tracks(table, None, 22)
    colours = [colour.upper() for track in tracks for _, colour in track.legend]
    assert len({*colours, *CATEGORIES, MISSING, OTHER}) == 8 * 11 + 5 * 5 + len(CATEGORIES) + 2


def test_the_clusters_of_rows_and_of_columns_have_their_own_colours():
    figure = heatmap(frame(4, 4), labels=np.arange(4), column_labels=np.arange(4))
    images = [*panel(figure, "clusters").images, *panel(figure, "column clusters").images]
    assert len({image.get_array().tobytes() for image in images}) == 8


def test_chosen_colours_are_used():
    assert legend(["b", "a"], bar="red,blue") == [("a", "#FF0000"), ("b", "#0000FF")]
    assert legend([1.0, 2.0], bar={1: "red", 3: "blue"})[0] == ("1", "#FF0000")
    assert legend(range(9), bar=["white", "red"])[-1] == ("8", "#ff0000")
    image = panel(heatmap(frame(4, 4), look=Look(palette="green,black,red")), "cells").images[0]
    assert [to_hex(image.cmap(end)) for end in (0.0, 1.0)] == ["#008000", "#ff0000"]


@pytest.mark.parametrize(
    "values", [[1, 2, None], ["1.0", "2.0"], np.float32([1, 2]), [23, 24, 30, 41, 50, 55, 62]]
)
def test_whole_numbers_have_no_decimals_in_a_legend(values):
    assert not [text for text, _ in legend(values) if "." in text]


def test_whole_values_have_no_decimals_on_the_colour_bar():
    figure = heatmap(np.arange(30).reshape(5, 6) % 3)
    assert [label.get_text() for label in panel(figure, "scale").get_yticklabels()] == ["0", "1", "2"]


@pytest.mark.parametrize(
    "ordered",
    [
        ["-1", "0.5", "2", "10"],
        ["0", "30min", "2 h", "1 day"],
        ["day 2", "day 10"],
        ["a", "B2", "b10", "ctrl"],
    ],
)
def test_groups_come_in_their_natural_order(ordered):
    codes, levels = levels_of(pd.Series([None, *ordered[::-1]]))
    assert (levels, codes.tolist()) == (ordered, [-1, *range(len(ordered))[::-1]])


@pytest.mark.parametrize("seed", range(20))
def test_long_names_that_differ_still_do(seed):
    random = np.random.default_rng(seed)
    parts = ["/data/projects/2024/alignments/", "run", "_", "Aligned.sortedByCoord.out.bam", "1", "2"]
    names = ["".join(random.choice(parts, 6)) for _ in range(12)]
    assert len(set(shorten_all(names))) == len(set(names))


def test_paths_are_cut_to_the_part_that_tells_them_apart():
    samples = ["ctrl_1", "ctrl_2", "drug_1"]
    short = shorten_all(
        f"/data/projects/2024/rnaseq/results/star_alignments/{name}.Aligned.sortedByCoord.out.bam"
        for name in samples
    )
    assert all(name in text and len(text) <= 40 for name, text in zip(samples, short, strict=True))


@pytest.mark.parametrize(("size", "font"), [((6, 4), 6), ((12, 14), 14), (None, 16)])
def test_all_text_lies_within_a_figure_of_the_size_asked_for(size, font):
    X = frame(40, 30).add_prefix("a sample called ")
    sheet = pd.DataFrame({"kind": [f"kind {j}" for j in range(30)], "dose": range(30)}, X.columns)
    look = Look(size=size, font_size=font)
    figure = heatmap(X, row_tree=tree_of(X), column_annotations=sheet, title="a long title " * 9, look=look)
    pixels(figure)
    assert size is None or tuple(figure.get_size_inches()) == size
    assert {text.get_fontsize() for text in figure.texts if text.get_text() == "kind"} == {font}
    for text in figure.findobj(Text):
        if text.get_text() and text.get_visible():
            assert all(figure.bbox.contains(*corner) for corner in text.get_window_extent().corners())


def test_chosen_rows_are_named_apart_and_their_lines_start_at_them():
    X, chosen = frame(2000, 3), [0, 1, 2, 3, 900, 901, 1999]
    figure = heatmap(X, row_order=np.arange(2000)[::-1], named_rows=chosen)
    pixels(figure)
    names = [text for text in figure.texts if text.get_text() in X.index]
    assert [text.get_text() for text in names] == [f"g{row}" for row in chosen[::-1]]
    assert not any(
        a.get_window_extent().overlaps(b.get_window_extent()) for a, b in itertools.pairwise(names)
    )
    (lines,) = figure.artists
    starts = lines.get_transform().transform(lines.get_xydata()[::5])
    places = panel(figure, "cells").transData.inverted().transform(starts)[:, 1]
    assert places == pytest.approx(1999.5 - np.array(chosen[::-1]))


@pytest.mark.parametrize("limits", [((0, 4), (5, 0)), ((4, 0), (0, 5)), ((1, 3), (3, 1))])
def test_cells_are_drawn_as_matplotlib_draws_them(limits):
    values, drawn = np.where(np.eye(5, 4), np.nan, frame(5, 4)), []
    for ours in (True, False):
        ax = (figure := Figure((2, 2), 100)).add_axes((0, 0, 1, 1))
        if ours:
            Cells(ax, values, (0, 4, 5, 0)).set_clim(-1, 1)
        else:
            ax.imshow(values, extent=(0, 4, 5, 0), aspect="auto", interpolation="nearest", vmin=-1, vmax=1)
        ax.set(xlim=limits[0], ylim=limits[1])
        drawn.append(pixels(figure).astype(int))
    assert np.abs(drawn[0] - drawn[1]).max() <= 1


@pytest.mark.parametrize(("small", "large"), [((200, 12), (20_000, 12)), ((50, 1000), (500, 5000))])
def test_the_profiles_do_not_grow_with_the_matrix(tmp_path, small, large):
    sizes = []
    for n, d in (small, large):
        X = frame(n, d)
        figure = profile_plots(
            X.to_numpy(), np.arange(n) % 2, column_names=X.columns, headings="ab", value_name=""
        )
        figure.savefig(tmp_path / "profiles.svg")
        sizes.append((tmp_path / "profiles.svg").stat().st_size)
    assert sizes[1] < 1.3 * sizes[0]
