import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy

from hcbench.core.tree import Tree
from hcbench.plots.page import interactive_page

MARKUP = "</script><b id='made'>x</b>"


@pytest.fixture(scope="module")
def data():
    rng = np.random.default_rng(0)
    values = np.repeat(3 * rng.normal(size=(3, 8)), 100, axis=0) + rng.normal(size=(300, 8))
    tree = Tree.from_linkage(hierarchy.linkage(values, "average"))
    values[tree.leaves()[0], 7] = np.nan
    names = [MARKUP, *(f"gene{i}" for i in range(1, 300))]
    return pd.DataFrame(values, names, [f"s{j}" for j in range(8)]), tree, tree.cut(k=3)


@pytest.fixture(scope="module")
def opened(browser, data, tmp_path_factory):
    X, tree, labels = data
    path = tmp_path_factory.mktemp("page") / "heatmap.html"
    html = interactive_page(
        X,
        labels=labels,
        row_order=tree.leaves(),
        column_order=np.arange(8)[::-1],
        row_tree=tree,
        descriptions=["heat shock" if i in (7, 250) else "" for i in range(300)],
        column_annotations=pd.DataFrame({MARKUP: [MARKUP, "cold"]}, index=["s7", "s0"]),
        cluster_notes={1: [MARKUP]},
        title=MARKUP,
    )
    path.write_text(html, encoding="utf-8")
    page = browser.new_page()
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    return page, errors, requests


@pytest.fixture
def page(opened):
    page, errors, requests = opened
    page.click("#reset")
    yield page
    assert errors == []
    assert len(requests) == 1  # the file itself


def members(page):
    return [line.split("\t")[0] for line in page.input_value("#members").splitlines()]


def point(page, x, y):
    """Screen position of a point given as two expressions in the page's own coordinates."""
    box = page.locator("#map").bounding_box()
    return box["x"] + page.evaluate(x), box["y"] + page.evaluate(y)


def test_buttons_and_the_wheel_zoom(page):
    page.click("#zoom-in")
    assert "Rows 76\N{EN DASH}225 of 300" in page.inner_text("#view")
    page.mouse.move(*point(page, "columns.start + 5", "rows.start + 0.1"))
    page.mouse.wheel(0, -100)
    page.locator("#view", has_text="Rows 76\N{EN DASH}195 of 300").wait_for()


def test_search_finds_descriptions_and_goes_to_an_exact_name(page, data):
    page.fill("#search", "Heat SHOCK")
    assert sorted(text.split()[0] for text in page.locator("#hits button").all_inner_texts()) == [
        "gene250",
        "gene7",
    ]
    page.fill("#search", "gene12")
    page.press("#search", "Enter")
    assert members(page) == ["gene12"]
    first, end = page.evaluate("[rows.lo, rows.hi]")
    assert first <= data[1].starts[12] < end == first + 41


def test_a_click_on_a_branch_lists_its_leaves(page, data):
    X, tree, _ = data
    node = int(np.flatnonzero(tree.sizes == 100)[0])
    x, y = f"treePixel(rows, data.rowTree.height[{node}])", f"pixel(rows, data.rowTree.along[{node}])"
    page.mouse.click(*point(page, x, y))
    assert members(page) == list(X.index[tree.members(node)])
    page.click("#parent")
    assert members(page) == list(X.index[tree.members(tree.parents[node])])


def test_a_chosen_cluster_lists_its_members_and_markup_stays_text(page, data):
    X, _, labels = data
    page.select_option("#cluster", "1")
    assert set(members(page)) == set(X.index[labels == 1])
    page.fill("#search", "script")
    assert page.inner_text("#notes") == page.inner_text("#hits") == page.inner_text("h1") == MARKUP
    assert page.locator("#made").count() == 0


def test_pointing_at_a_cell_gives_its_names_and_value(page, data):
    X, tree, _ = data
    page.mouse.move(*point(page, "pixel(columns, 2.5)", "pixel(rows, 40.5)"))
    lines = page.inner_text("#tip").splitlines()
    assert lines[0] == X.index[tree.leaves()[40]]
    assert "s5" in lines
    assert float(lines[-1].split()[-1]) == pytest.approx(X.iloc[tree.leaves()[40], 5], rel=0.01)


def test_cells_are_red_above_zero_blue_below_and_grey_when_missing(page, data):
    X, tree, _ = data
    page.evaluate("show(rows, 0, 10); draw()")
    read = "j => [...pen.getImageData(pixel(columns, j + 0.5), pixel(rows, 0.5), 1, 1).data]"
    colours = np.array([page.evaluate(read, j) for j in range(8)])
    row = X.to_numpy()[tree.leaves()[0], ::-1]
    assert colours[0, :3].tolist() == [128, 128, 128]
    clear = np.abs(row) > 0.5
    assert np.array_equal(np.sign(colours[clear, 0] - colours[clear, 2]), np.sign(row[clear]))
