"""Single cells: h5ad layers, 10x folders and Matrix Market files, dense and sparse."""

import gzip
import io

import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from hcbench.io import FormatError, read_table
from hcbench.io.tenx import files_of

X = np.random.default_rng(0).poisson(0.7, (5, 8))
GENES, CELLS = [f"ENSG{i}" for i in range(5)], [f"AAC{j}-1" for j in range(8)]


def market(matrix):
    mmwrite(out := io.BytesIO(), matrix)
    return out.getvalue()


@pytest.fixture
def folder(saved, tmp_path):
    kinds = ["Gene Expression"] * 4 + ["Antibody Capture"]
    features = "".join(f"{gene}\tS{i}\t{kinds[i]}\n" for i, gene in enumerate(GENES))
    saved(gzip.compress(market(sparse.coo_array(X))), "GSM1_matrix.mtx.gz")
    saved(gzip.compress(features.encode()), "GSM1_features.tsv.gz")
    saved("\n".join(CELLS), "GSM1_barcodes.tsv")
    return tmp_path


@pytest.mark.parametrize("is_sparse", [False, True])
def test_a_10x_folder(folder, is_sparse):
    table = read_table(folder, sparse=is_sparse)
    assert (list(table.values.index), list(table.values), table.is_sparse) == (GENES[:4], CELLS, is_sparse)
    assert np.array_equal(table.values.to_numpy(), X[:4]) and np.array_equal(
        table.to_scipy().toarray(), X[:4]
    )
    assert "'ENSG4'" in table.notes[0]
    table = read_table(
        files_of(folder)[0],
        sparse=is_sparse,
        id_column="symbol",
        columns="AAC[01]*",
        missing=[1],
        keep_rows=True,
    )
    assert list(table.values.index) == ["S0", "S1", "S2", "S3", "S4"]
    assert np.array_equal(table.values.to_numpy(), np.where(X == 1, np.nan, X)[:, :2], equal_nan=True)
    assert len(files_of(folder)) == 3


def test_names_that_do_not_fit_are_refused(folder, saved):
    saved("\n".join(CELLS[1:]), "GSM1_barcodes.tsv")
    with pytest.raises(FormatError, match=r"8 columns, but the barcodes\.tsv beside it has 7"):
        read_table(folder)
    saved("", "other.mtx")
    with pytest.raises(FormatError, match="several matrices"):
        read_table(folder)


@pytest.mark.parametrize("matrix", [X / 3, sparse.coo_array(X / 3)], ids=["array", "coordinate"])
def test_matrix_market_equals_what_scipy_wrote(saved, matrix):
    table = read_table(saved(market(matrix), "m.mtx"))
    assert np.array_equal(table.values, X / 3)
    assert "named by their number" in table.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("general\n2 2 2\n1 1 5\n", "2 entries are promised here, but 1 follow"),
        ("general\n2 2 1\n1 1 5\n2 2 1\n", "more follow"),
        ("general\n2 2 1\n0 1 5\n", "outside the matrix"),
        ("general\n2 2 2\n1 1 5\n2 2 x\n", "line 4: expected 3"),
        ("symmetric\n2 2 1\n2 1 5\n", "only a general matrix"),
    ],
)
def test_a_wrong_matrix_market_file(saved, text, message):
    with pytest.raises(FormatError, match=message):
        read_table(saved(f"%%MatrixMarket matrix coordinate integer {text}"))


def store(file, place, matrix):
    for part in ("data", "indices", "indptr"):
        file[f"{place}/{part}"] = getattr(matrix, part)
    file[place].attrs.update({"encoding-type": f"{matrix.format}_matrix", "shape": matrix.shape})


def test_h5ad_layers_and_the_order_of_annotations(tmp_path):
    h5py = pytest.importorskip("h5py")
    obs = {"n_genes": [5, 6] * 4, "pct_mt": np.arange(8) / 9, "leiden": [0, 1] * 4, "donor": [*"abab"] * 2}
    obs["cell_type"] = [*"TTBB"] * 2
    with h5py.File(path := tmp_path / "m.h5ad", "w") as file:
        store(file, "layers/counts", sparse.csr_array(X.T))
        store(file, "layers/scaled", sparse.csc_array(X.T / 2))
        file.update(
            {"var/id": GENES, "obs/id": CELLS} | {f"obs/{name}": cells for name, cells in obs.items()}
        )
        file["var"].attrs["_index"] = "id"
        file["obs"].attrs.update({"_index": "id", "column-order": list(obs)})
    for layer, message in (
        (None, "no X; set the option 'layer' to one of 'counts', 'scaled'"),
        ("x", "no layer 'x'"),
    ):
        with pytest.raises(FormatError, match=message):
            read_table(path, layer=layer)
    assert np.array_equal(read_table(path, layer="counts").values, X)
    table = read_table(path, layer="scaled", sparse=True)
    assert table.is_sparse and np.array_equal(table.values.to_numpy(), X / 2)
    assert list(table.column_annotations) == ["cell_type", "donor", "leiden", "n_genes", "pct_mt"]


def test_cell_rangers_hdf5(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path := tmp_path / "m.h5", "w") as file:
        store(file, "matrix", sparse.csc_array(X))
        features = {"id": GENES, "name": [*"abcde"], "feature_type": ["Gene Expression"] * 5}
        file["matrix"].update(
            {"shape": X.shape, "barcodes": CELLS} | {f"features/{k}": v for k, v in features.items()}
        )
    table = read_table(path)
    assert np.array_equal(table.values, X) and (list(table.values.index), list(table.values)) == (
        GENES,
        CELLS,
    )
