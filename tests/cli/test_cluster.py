import json
import re
import threading
from contextlib import nullcontext
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy.stats import hypergeom

from hcbench import io
from hcbench.analysis import outputs
from hcbench.cli import progress
from hcbench.cli.main import main
from hcbench.io import load_clustering
from tests.analysis.planted import groups, planted


def cluster(*arguments):
    return main(["cluster", *map(str, arguments)])


def table(path):
    return pd.read_csv(path, sep="\t", keep_default_na=False)


@pytest.fixture
def here(tmp_path, monkeypatch):
    """A folder with data.csv. Pictures are left out, since drawing takes most of a small run."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(outputs, "saving_figures", lambda: nullcontext(lambda _, path, dpi: path.touch()))
    planted().to_csv("data.csv")
    return tmp_path


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """One run with everything, on a file with rows that cannot be clustered."""
    folder, X = tmp_path_factory.mktemp("full run"), planted()
    X.loc["flat"], X.loc["empty"], X.loc["infinite"] = 1.0, np.nan, [-np.inf, *range(9)]
    X.loc["a0", "s5":], X.loc["late"] = np.nan, [np.nan] * 7 + [1, 2, 4]
    X.to_csv(folder / "data.csv")
    sheet = pd.DataFrame({"treatment": ["cold"] * 4 + ["hot"] * 5}, X.columns[:0:-1])
    sheet.to_csv(folder / "sheet.csv", index_label="sample")
    sets = {"all of a": [f"a{i}" for i in range(12)] + ["flat", "unmeasured"], "everything": list(X.index)}
    sets["nearly a"] = sets["all of a"][1:]
    (folder / "sets.gmt").write_text("".join("\t".join([name, "", *sets[name]]) + "\n" for name in sets))
    options = [
        "-k",
        3,
        "--samples",
        folder / "sheet.csv",
        "--gene-sets",
        folder / "sets.gmt",
        "--bootstrap",
        3,
    ]
    assert cluster(folder / "data.csv", "-o", folder / "out", *options) == 0
    return folder / "out"


def test_all_files_are_written_and_recorded(result):
    record = json.loads((result / "settings.json").read_text())
    assert {path.name for path in result.iterdir()} == set(outputs.FILES) == set(record["written"])
    assert record["asked"]["settings"]["n_clusters"] == 3
    assert (result / "heatmap.png").read_bytes().startswith(b"\x89PNG")
    assert (result / "heatmap.pdf").read_bytes().startswith(b"%PDF")


def test_picture_page_tables_and_trees_agree(result):
    members = table(result / "clusters.tsv")
    ids = list(members["id"])
    assert groups(members) == ["a", "b", "c"]
    assert members["cluster"].tolist() == [1] * 12 + [2] * 12 + [3] * 12
    assert (members["representative"].str[0] == members["id"].str[0]).all()
    drawn = [text.text for text in ElementTree.parse(result / "heatmap.svg").iterfind(".//{*}text")]
    assert [text for text in drawn if text in ids] == ids
    page = json.loads(
        re.search(r'application/json">(.*?)</script>', (result / "heatmap.html").read_text())[1]
    )
    assert page["rows"] == ids
    assert page["labels"] == list(members["cluster"] - 1)
    assert page["columns"] == list(table(result / "columns.tsv")["id"])
    assert list(io.read_matrix(result / "clustered.cdt").index) == ids
    assert io.read_tree(result / "rows.nwk", ids).leaves().tolist() == list(range(36))
    stored = load_clustering(result / "clustering.npz")
    assert [stored.names[i] for i in stored.tree.leaves()] == ids


def test_biopython_opens_the_matrix_and_the_trees(result):
    bio_cluster, phylo = pytest.importorskip("Bio.Cluster"), pytest.importorskip("Bio.Phylo")
    drawn = io.read_matrix(result / "clustered.cdt")
    with (result / "clustered.pcl").open() as stream:
        record = bio_cluster.read(stream)
    assert np.array_equal(np.where(record.mask, record.data, np.nan), drawn, equal_nan=True)
    for names, read, file in ((drawn.index, record.geneid, "rows"), (drawn.columns, record.expid, "columns")):
        leaves = phylo.read(result / f"{file}.nwk", "newick").get_terminals()
        assert list(names) == read == [leaf.name for leaf in leaves]


def test_rows_that_cannot_be_clustered_are_listed_with_reasons(result):
    reasons = table(result / "excluded.tsv").set_index("id")["reason"].to_dict()
    expected = {"flat": "flat", "empty": "missing", "infinite": "infinite", "late": "shared"}
    assert list(reasons) == list(expected)
    assert all(word in reasons[name] for name, word in expected.items())


def test_a_sample_that_the_sheet_lacks_is_reported_and_marked(result):
    assert any("s0" in note for note in json.loads((result / "settings.json").read_text())["notes"])
    assert "not given" in (result / "heatmap.svg").read_text()


def test_enrichment_is_against_the_clustered_rows_corrected_and_trimmed(result):
    (row,) = table(result / "enrichment.tsv").itertuples()
    assert (row.term, row.overlap, row.term_size, row.background) == ("all of a", 12, 12, 36)
    assert row.log10_p == pytest.approx(np.log10(hypergeom.sf(11, 36, 12, 12)), abs=1e-3)
    assert row.log10_adjusted == pytest.approx(row.log10_p + np.log10(9), abs=2e-3)
    assert row.cluster == table(result / "clusters.tsv").set_index("id")["cluster"]["a3"]


def test_probes_of_one_gene_count_once_and_one_encoding_serves_all_files(here):
    X = planted()
    X.insert(0, "symbol", ["č" + name if name[0] != "a" else f"ča{int(name[1:]) // 2}" for name in X.index])
    X.to_csv("data.csv", encoding="cp1250")
    (here / "sets.gmt").write_text("\t".join(["a", "", *(f"ča{i}" for i in range(6))]), "cp1250")
    options = "--id-column symbol --encoding cp1250 --gene-sets sets.gmt -k 3"
    assert cluster("data.csv", "-o", "out", *options.split()) == 0
    (row,) = table("out/enrichment.tsv").itertuples()
    assert (row.overlap, row.term_size, row.background) == (6, 6, 30)


def test_the_summary_says_what_was_read_set_aside_chosen_and_written(here, capsys):
    assert cluster("data.csv", "-o", "out", "--top", 30) == 0
    said = capsys.readouterr().out
    for words in (
        "36 rows x 10 columns",
        "6 rows, in excluded.tsv",
        "optimal",
        "automatically",
        "heatmap.png",
    ):
        assert words in said


def test_an_earlier_result_is_replaced_only_if_asked_and_then_wholly(here, capsys):
    assert cluster("data.csv", "-o", "out", "-k", 3) == 0
    first = (here / "out/clusters.tsv").read_text()
    (here / "out/mine.txt").write_text("keep")
    assert cluster("data.csv", "-o", "out", "-k", 2) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert cluster("data.csv", "-o", "out", "-k", 99, "--overwrite") == 2
    assert cluster("out/clustered.cdt", "-o", "out", "--overwrite") == 2
    assert (here / "out/clusters.tsv").read_text() == first
    assert cluster("data.csv", "-o", "out", "-k", 2, "--overwrite", "--method", "kmeans") == 0
    assert table("out/clusters.tsv")["cluster"].max() == 2
    assert not (here / "out/rows.nwk").exists()
    assert (here / "out/mine.txt").exists()


def test_a_given_tree_is_pruned_scored_and_reordered(here):
    assert cluster("data.csv", "-o", "first", "--order", "none") == 0
    X = planted()
    pd.Series(X.index.str[0], X.index, name="group").to_csv("classes.csv")
    options = [
        "--tree",
        "first/rows.nwk",
        "--column-tree",
        "first/clustered.atr",
        "--row-labels",
        "classes.csv",
    ]
    assert cluster("first/clustered.cdt", "-o", "second", "--top", 33, *options) == 0
    rows = json.loads((here / "second/settings.json").read_text())["rows"]
    assert rows["count"] == 33
    assert rows["scores"]["order cost as drawn"] < rows["scores"]["order cost as given"]
    assert rows["scores"]["adjusted Rand with group"] == rows["scores"]["dendrogram purity"] == 1


def test_set_passes_typed_options_to_the_method(here):
    assert cluster("data.csv", "-o", "out", "--method", "kary", "--set", "k=3", "--set", "alpha=None") == 0
    assert np.bincount(np.diff(load_clustering("out/clustering.npz").tree.offsets)).tolist() == [0, 0, 1, 17]


def test_repeated_identifiers_and_formulas_stay_text(here):
    X = planted().rename(index={"a0": "=1+1", "a1": "a2", "b0": "007"})
    X.T.to_csv("wide.csv")
    assert cluster("wide.csv", "-o", "out", "--transpose") == 0
    assert sorted(pd.read_excel("out/tables.xlsx", dtype=object, engine="openpyxl")["id"]) == sorted(X.index)
    assert not table("out/clusters.tsv")["id"].str.startswith("=").any()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("absent.csv", "absent.csv"),
        ("bad.csv", "line 3"),
        ("narrow.csv", "euclidean"),
        ("data.csv --method tsplat", "'tsplit'"),
        ("data.csv --metric corelation", "'correlation'"),
        ("data.csv --method kary --set alfa=1", "'alpha'"),
        ("data.csv --method kmeans --set n_init=many", "n_init"),
        ("data.csv --method ward --metric correlation", "uclidean"),
        ("data.csv -k 0", "from 1 to 36"),
        ("data.csv -k 2 --height 1", "not both"),
        ("data.csv --min-size 99", "minimum size"),
        ("data.csv --log", "logarithm"),
        ("data.csv --limit -1", "positive"),
        ("data.csv --bar colour", "annotation"),
        ("data.csv --gene-sets other.gmt", "TP53"),
        ("data.csv -o data.csv", "not a folder"),
    ],
)
def test_bad_input_gets_a_plain_message_and_leaves_nothing(here, capsys, arguments, words):
    (here / "bad.csv").write_text("id,a,b,c\ng1,1,2,3\ng2,1,2x,3\ng3,4,2,1\ng4,1,5,2\n")
    (here / "narrow.csv").write_text("id,a,b\ng1,1,2\ng2,3,1\n")
    (here / "other.gmt").write_text("set\t\tTP53\tMYC\n")
    assert cluster("-o", "out", *arguments.split()) == 2
    assert words in capsys.readouterr().err
    assert not (here / "out").exists()


def test_a_long_step_shows_progress(monkeypatch):
    written, seen = [], threading.Event()

    class Log:
        def write(self, text):
            written.append(text)

        def flush(self):
            seen.set()

        def isatty(self):
            return False

    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr("sys.stderr", Log())
    with progress.progress("Clustering"):
        assert seen.wait(60)
    assert written[0].startswith("Clustering ... ")
