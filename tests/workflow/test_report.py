"""A user's own small study, read in a browser, and its findings."""

import numpy as np
import pandas as pd
import pytest

from tests.workflow.running import Workspace

MARKUP = "</script><img src=x onerror=alert(1)>"
MARKED = "Mine.\n<!-- results: begin -->\n<!-- results: end -->\n"
CONFIG = {
    "seeds": [0],
    "datasets": {
        "mine": {"source": "file", "params": {"path": "genes.csv", "labels": "classes.csv"}, "title": MARKUP},
        "few": {"source": "file", "params": {"path": "genes.csv", "labels": "few.csv"}},
        "iris": None,
    },
    "variants": {
        "kmeans": {"title": f"K {MARKUP}"},
        "tree": {"method": "scipy_linkage", "description": MARKUP},
    },
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    workspace = Workspace(folder := tmp_path_factory.mktemp("report"))
    genes, classes = pd.Index([f"g{row}" for row in range(90)], name="gene"), np.arange(90) % 3
    X = np.random.default_rng(0).normal(0, 0.3, (90, 6)) + 3 * np.eye(3, 6)[classes]
    pd.DataFrame(X, genes, list("abcdef")).to_csv(folder / "genes.csv")
    labels = pd.DataFrame({"class": np.array(["up", "down", MARKUP])[classes]}, genes)
    labels.to_csv(folder / "classes.csv")
    labels.head(6).to_csv(folder / "few.csv")
    (folder / "README.md").write_text(MARKED)
    workspace.configure(CONFIG)
    workspace.run("findings", cores=1)
    return workspace


@pytest.fixture
def page(study, browser):
    page, requests, errors = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", errors.append)
    page.goto(address := (study.folder / "results/report/index.html").as_uri())
    yield page
    assert not page.locator("img[onerror]").count()
    assert not errors
    assert [url for url in requests if not url.startswith("data:")] == [address]
    page.close()


def test_it_opens_with_the_leaderboard_and_warns_of_few_labels(page):
    assert page.locator("h2").all_inner_texts()[:2] == ["Leaderboards", "Which method should I use?"]
    assert f"K {MARKUP} and tree share the lead with 1.000" in page.locator(".key:visible").first.inner_text()
    assert "few: only 6 of its 90 rows" in page.locator(".cautions:visible").first.inner_text()
    assert page.evaluate("document.images.length && [...document.images].every(image => image.naturalWidth)")


def test_a_reader_filters_by_task_and_score_and_sorts(study, page):
    page.select_option("#task", "shapes")
    page.select_option("#metric", label="Symmetric NMI")
    assert page.locator("#leaderboards h3:visible").all_inner_texts() == ["Shapes (not expression data)"]
    table = page.locator("#leaderboards table:visible")
    expected = sorted(study.table("scores").query("dataset == 'iris' and metric == 'symmetric_nmi'")["value"])
    for direction in (1, -1):
        table.get_by_role("button", name="Symmetric NMI").click()
        shown = table.locator("tbody tr").evaluate_all("rows => rows.map(row => +row.cells[2].dataset.value)")
        assert shown == pytest.approx(expected[::direction], abs=1e-5)


@pytest.mark.parametrize(("title", "is_perfect"), [(MARKUP, True), ("Fisher's irises", False)])
def test_a_strip_repeats_the_classes_only_if_the_clusters_do(page, title, is_perfect):
    page.get_by_role("button", name=title, exact=True).click()
    assert page.locator("#set-title").inner_text() == title
    classes, *methods = page.locator(".strip").evaluate_all(
        "strips => strips.map(s => s.getContext('2d').getImageData(0, s.height - 9, s.width, 1).data.join())"
    )
    assert [strip == classes for strip in methods] == [is_perfect] * 2
    page.locator("#set-methods").get_by_role("button", name="tree").click()
    assert page.locator("#set-method").inner_text() == "The clusters of tree"


def test_a_chosen_task_keeps_its_data_sets_under_any_score(page):
    page.select_option("#task", "own")
    page.select_option("#metric", "nmi")
    assert page.locator("[data-set]:visible").all_inner_texts() == [MARKUP, "few"]


def test_findings_need_no_papers_and_fill_the_readme(study):
    folder = study.folder / "results/findings"
    assert "](heatmap.png)" in (folder / "README.md").read_text() and (folder / "heatmap.png").exists()
    readme = (study.folder / "README.md").read_text()
    assert readme.startswith("Mine.") and "| known | K \\</script>\\<img" in readme
    kept = pd.read_parquet(folder / "scores.parquet")
    pd.testing.assert_frame_equal(kept, study.table("scores"), check_dtype=False)
