"""Modules of genes, and clusters of cells from sparse counts, through the command."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import mmwrite
from scipy.stats import hypergeom
from sklearn.metrics import adjusted_rand_score

from hcbench.io import load_clustering
from tests.analysis.planted import planted
from tests.cli.test_cluster import cluster, table
from tests.cli.test_cluster import here as here
from tests.cli.test_options import record


def test_modules_come_with_eigengenes_and_genes_in_none_stay_apart(here, capsys):
    random = np.random.default_rng(0)
    truth = np.repeat(list("abcn"), [12, 30, 20, 40])
    centres = dict(zip("abcn", [*random.normal(size=(3, 40)), np.zeros(40)], strict=True))
    values = [centres[group] + 0.4 * random.normal(size=40) for group in truth]
    X = pd.DataFrame(values, [f"{group}{i}" for i, group in enumerate(truth)]).add_prefix("s")
    X.to_csv("data.csv", index_label="gene")
    (here / "sets.gmt").write_text("".join(f"{g}\t\t" + "\t".join(X.index[truth == g]) + "\n" for g in "an"))
    options = ["--method", "find_modules", "--gene-sets", "sets.gmt", "--bootstrap", 2]
    assert cluster("data.csv", "-o", "out", *options) == 0

    members = table("out/memberships.tsv").set_index("id")
    assert members["cluster"].tolist() == table("out/clusters.tsv")["cluster"].tolist()
    assert set(members.index[-40:].str[0]) == {"n"}
    assert members.iloc[-40:].drop_duplicates().to_numpy().tolist() == [[0, ""]]
    assert "40 rows are in no cluster" in capsys.readouterr().out
    eigengenes = table("out/eigengenes.tsv").set_index("cluster")[X.columns]
    for gene, (number, membership) in members.iloc[:-40].iterrows():
        assert np.corrcoef(X.loc[gene], eigengenes.loc[number])[0, 1] == pytest.approx(
            float(membership), abs=1e-3
        )
    assert np.allclose(load_clustering("out/clustering.npz").info["eigengenes"], eigengenes, atol=1e-6)
    (term,) = table("out/enrichment.tsv").itertuples()
    assert (term.term, term.cluster) == ("a", members["cluster"]["a0"])
    assert term.log10_p == pytest.approx(np.log10(hypergeom.sf(11, len(X), 12, 12)), abs=1e-3)
    assert table("out/summary.tsv")["support"].min() > 0.8
    assert cluster("data.csv", "-o", "other", "--method", "find_modules", "-k", 3) == 2
    assert "chooses its own" in capsys.readouterr().err


def test_cells_of_a_10x_folder_are_clustered_and_scored(here):
    random, kinds = np.random.default_rng(0), np.repeat(range(3), 60)
    counts = random.poisson(random.gamma(0.4, 2, (300, 3))[:, kinds])
    (here / "10x").mkdir()
    mmwrite("10x/matrix.mtx", sparse.coo_array(counts))
    cells = [f"cell{j}" for j in range(180)]
    (here / "10x/barcodes.tsv").write_text("\n".join(cells) + "\n")
    (here / "10x/features.tsv").write_text("".join(f"id{i}\tG{i}\tGene Expression\n" for i in range(300)))
    pd.Series(kinds, cells, name="kind").to_csv("sheet.csv", index_label="cell")
    options = "--cpm --log --top 100 --components 10 --method graph_linkage --samples sheet.csv --write tsv"
    assert cluster("10x", "-o", "out", *options.split()) == 0
    assert adjusted_rand_score(kinds, table("out/columns.tsv").set_index("id")["cluster"][cells]) == 1
    assert record("out")["columns"]["scores"]["adjusted Rand with kind"] == 1
    assert [len(digest) for digest in record("out")["sha256"].values()] == [64] * 4  # with the sheet


def test_a_count_that_outliers_fill_gets_a_note_whose_advice_works(here, capsys):
    X = planted(size=40)
    X.loc["x0"], X.loc["x1"] = 30 * np.eye(10)[:2] - 3
    X.to_csv("data.csv")
    options = ["-o", "out", "--overwrite", "--metric", "euclidean", "-k", 3, "--write", "summary"]
    assert cluster("data.csv", *options) == 0
    assert "--cut graph" in capsys.readouterr().err
    assert cluster("data.csv", *options, "--cut", "graph") == 0
    assert table("out/summary.tsv")["size"].tolist() == [40] * 3
