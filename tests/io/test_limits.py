"""Small files that declare, or unpack to, far too much. Each must be refused before it is held."""

import gzip
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from hcbench.core import memory
from hcbench.io import FormatError, errors, read_gene_sets, read_labels, read_table, read_tree

READERS = {
    "matrix": read_table,
    "labels": lambda path: read_labels(path, "ab"),
    "sets": read_gene_sets,
    "tree": lambda path: read_tree(path, "ab"),
}


def refused(read, path, most_megabytes=100):
    tracemalloc.start()
    try:
        with pytest.raises(FormatError, match="limit"):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < most_megabytes * 1e6
    finally:
        tracemalloc.stop()


def repeated(piece, megabytes):
    """Gzip members may follow each other, so gigabytes cost no time to write."""
    return gzip.compress(piece * (10**6 // len(piece))) * megabytes


@pytest.mark.parametrize("reader", ["matrix", "labels", "sets"])
@pytest.mark.parametrize("piece", [b"10\t", b"10,", b"10 "])
def test_millions_of_columns(saved, reader, piece):
    refused(READERS[reader], saved(repeated(piece, 15)))


@pytest.mark.parametrize("reader", READERS)
def test_endless_blank_lines(saved, monkeypatch, reader):
    monkeypatch.setattr(errors, "MAX_BLANK_LINES", 1000)
    refused(READERS[reader], saved(repeated(b"\n", 100)))


@pytest.mark.parametrize("reader", READERS)
def test_endless_comments(saved, monkeypatch, reader):
    monkeypatch.setattr(errors, "MAX_TEXT", 10**7)
    refused(READERS[reader], saved(gzip.compress(b"id,x\na,1\nb,2\n") + repeated(b"#" * 9999 + b"\n", 100)))


@pytest.mark.parametrize("piece", [b"(", b"a,"])
def test_an_endless_tree(saved, piece):
    refused(READERS["tree"], saved(repeated(piece, 12)))


def test_a_gct_is_read_no_further_than_it_promises(saved):
    text = "#1.2\n3\t1\nName\tDescription\ta\n" + "g\tx\t1\n" * 5000 + "bad\n"
    refused(read_table, saved(text))


@pytest.mark.parametrize(
    "top",
    [
        "#1.2\n4000\t1\nName\tDescription\ta\n",
        "!Series_title\tx\n!series_matrix_table_begin\nID_REF\tIDENTIFIER\ta\n",
    ],
)
def test_gct_and_geo_check_the_memory(saved, monkeypatch, top):
    monkeypatch.setattr(memory, "_NEVER_CHECKED", 0)
    monkeypatch.setattr(memory, "available_memory", lambda: 1000)
    with pytest.raises(MemoryError, match="limit on memory"):
        read_table(saved(top + "g\tx\t1\n" * 4000 + "!series_matrix_table_end\n"))


@pytest.mark.parametrize("huge", ["obs/id", "obs/more", "X/data", "X/indptr", "wide text"])
def test_an_h5ad_with_a_huge_part(tmp_path, huge):
    h5py = pytest.importorskip("h5py")
    parts = {"X/data": [1.0], "X/indices": [0], "X/indptr": [0, 1, 1, 1], "obs/more": [1, 2, 3]}
    parts |= {"obs/id": [*"abc"], "var/id": [*"xyz"]}
    with h5py.File(path := tmp_path / "m.h5ad", "w") as file:
        if huge == "wide text":
            file.create_dataset(huge := "obs/id", (3,), "S1000000000")
        else:
            file.create_dataset(huge, (10**11,), "i8", chunks=(1000,))
        file.update({place: part for place, part in parts.items() if place != huge})
        file["X"].attrs.update({"encoding-type": "csr_matrix", "shape": (3, 3)})
        file["var"].attrs["_index"] = "id"
        file["obs"].attrs.update({"_index": "id", "column-order": ["more"]})
    refused(read_table, path)


@pytest.mark.parametrize("keeps_dictionary", [False, True])
def test_parquet_with_gigabytes_of_identifiers(tmp_path, monkeypatch, keeps_dictionary):
    monkeypatch.setattr(errors, "MAX_TEXT", 10**7)
    ids = pa.DictionaryArray.from_arrays(np.zeros(20_000, np.int32), ["g" * 10**6])
    path = tmp_path / "m.parquet"
    pq.write_table(
        pa.table({"id": ids, "a": np.ones(len(ids))}),
        path,
        store_schema=keeps_dictionary,
        write_statistics=False,
    )
    refused(read_table, path)


def test_a_workbook_with_more_columns_than_excel_has(tmp_path):
    openpyxl.Workbook().save(small := tmp_path / "small.xlsx")
    with (
        zipfile.ZipFile(small) as source,
        zipfile.ZipFile(path := tmp_path / "m.xlsx", "w", zipfile.ZIP_DEFLATED) as out,
    ):
        for name in source.namelist():
            sheet = b"<worksheet><sheetData><row>" + b"<c/>" * 200_000
            out.writestr(name, sheet if "worksheets/" in name else source.read(name))
    refused(read_table, path)


def test_a_matrix_market_file_that_declares_too_much(saved):
    for size in ("9000000 9 1", "9 9 900000000"):
        refused(
            lambda path: read_table(path, sparse=True),
            saved(f"%%MatrixMarket matrix coordinate real general\n{size}\n"),
        )
