"""Matrices as particular programs write them."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import sparse

from hcbench.io import FormatError, read_table, write_tsv, write_xlsx

FRAME = pd.DataFrame([[1.5, 0, 2], [0, 3, np.nan]], ["SEPT2", "007"], ["s1", "s2", "s3"])


def assert_is_frame(table):
    pd.testing.assert_frame_equal(table.values, FRAME, check_names=False, check_dtype=False)


@pytest.mark.parametrize(
    ("name", "shape", "n_gaps"),
    [
        ("threshold.cdt", (2466, 79), 3760),
        ("spellman.cdt", (97, 60), 404),
        ("BRCA_minimal_60x19.gct", (60, 19), 0),
        ("BRCA_minimal_60x19.cdt", (60, 19), 0),
        ("colorTest.cdt", (998, 13), 1725),
        ("Dunham2002.pcl", (6694, 16), 7983),
        ("GSE3431_setA_family.pcl", (4693, 36), 0),
        ("cyano.txt", (90, 5), 0),
        ("all_aml_train.gct", (7129, 38), 0),
        ("test_p100.gct", (96, 96), 1),
        ("GSE285754_series_matrix.txt", (757, 18), 0),
        ("GDS507.soft.gz", (22645, 17), 0),
        ("arabidopsis.txt", (734, 69), 0),
        ("yeast.tab.bz2", (6601, 17), 0),
    ],
)
def test_real_files_have_their_known_shape(real_file, name, shape, n_gaps):
    values = read_table(real_file(name)).values
    assert (values.shape, values.isna().to_numpy().sum()) == (shape, n_gaps)


def test_real_annotations(real_file):
    p100 = read_table(real_file("test_p100.gct"))
    assert (p100.row_annotations.shape, p100.column_annotations.shape) == ((96, 11), (96, 19))
    states = read_table(real_file("GDS507.soft.gz")).column_annotations["disease state"]
    assert (states.value_counts().to_dict(), states["GSM11810"]) == ({"RCC": 9, "normal": 8}, "normal")


def test_a_sequencing_series_points_to_its_supplement(real_file):
    with pytest.raises(FormatError, match="supplementary files"):
        read_table(real_file("GSE99709_series_matrix.txt.gz"))


def test_cluster_input_equals_biopythons_reading(saved):
    cluster = pytest.importorskip("Bio.Cluster")
    path = saved(
        "YORF\tNAME\tGWEIGHT\tGORDER\t0\t30\nEWEIGHT\t\t\t\t0.5\t2\nEORDER\t\t\t\t2\t1\n"
        "g1\t11\t3\t2\t0.1\t\ng2\t12\t1\t1\t-1\t4\n"
    )
    with path.open() as stream:
        theirs = cluster.read(stream)
    ours = read_table(path)
    assert np.array_equal(ours.values, np.where(theirs.mask, theirs.data, np.nan), equal_nan=True)
    assert (list(ours.values.index), list(ours.values.columns)) == (theirs.geneid, theirs.expid)
    assert (list(ours.row_weights), list(ours.column_weights)) == (list(theirs.gweight), list(theirs.eweight))
    assert list(ours.row_annotations["NAME"]) == theirs.genename


def test_in_a_cdt_numbers_before_the_weights_are_annotations(saved):
    table = read_table(
        saved(
            "ID\tLEAF\tGWEIGHT\ts1\ts2\ts3\nage\t\t\t30\t40\t50\nEWEIGHT\t\t\t1\t1\t1\n"
            "SEPT2\t5\t1\t1.5\t0\t2\n007\t6\t1\t0\t3\t\n"
        )
    )
    assert_is_frame(table)
    assert table.column_annotations["age"].tolist() == ["30", "40", "50"]


GCT = "#1.3\n2\t3\t1\t1\nid\tcode\ts1\ts2\ts3\ndose\tna\t5\t-666\t1\nSEPT2\t1\t1.5\t0\t2\n007\t2\t0\t3\tNaN\n"


def test_gct_is_held_to_its_counts(saved):
    table = read_table(saved(GCT))
    assert_is_frame(table)
    assert table.column_annotations["dose"].dropna().to_dict() == {"s1": "5", "s3": "1"}
    for counts, message in [
        ("3\t3", "3 rows are promised"),
        ("2\t4", "promises 4"),
        ("900000\t900000", "limit"),
    ]:
        with pytest.raises(FormatError, match=message):
            read_table(saved(GCT.replace("2\t3", counts, 1)))


SERIES = (
    '!Series_title\t"x"\n!Sample_geo_accession\t"s1"\t"s2"\t"s3"\n'
    '!Sample_characteristics_ch1\t"time: 1:30"\t"sex: f"\t""\n!series_matrix_table_begin\n'
    '"ID_REF"\t"s1"\t"s2"\t"s3"\n"SEPT2"\t1.5\t0\t2\n"007"\t0\t3\tnull\n!series_matrix_table_end\n'
)


def test_geo_characteristics_are_read_cell_by_cell(saved):
    table = read_table(saved(SERIES))
    assert_is_frame(table)
    assert table.column_annotations.stack().dropna().to_dict() == {("s1", "time"): "1:30", ("s2", "sex"): "f"}
    with pytest.raises(FormatError, match="cut short"):
        read_table(saved(SERIES.removesuffix("!series_matrix_table_end\n")))


def test_a_soft_family_is_joined_by_probe(saved):
    tables = {"s1": "SEPT2\t1.5\tP\n007\t0\tA", "s2": "007\t3\tP\nSEPT2\t0\tA", "s3": "SEPT2\t2"}
    text = "^PLATFORM = P\n!platform_table_begin\nID\tX\nSEPT2\t9\n!platform_table_end\n" + "".join(
        f"^SAMPLE = {name}\n!Sample_title = t{name}\n!sample_table_begin\n"
        f"ID_REF\tVALUE\tCALL\n{rows}\n!sample_table_end\n"
        for name, rows in tables.items()
    )
    table = read_table(saved(text))
    assert_is_frame(table)
    assert table.column_annotations["title"].tolist() == ["ts1", "ts2", "ts3"]


def test_featurecounts_positions_and_length_are_no_samples(saved):
    table = read_table(
        saved(
            '# Program:featureCounts v2.0.1; Command:"featureCounts" "-a" "x.gtf"\n'
            "Geneid\tChr\tStart\tEnd\tStrand\tLength\tout/a.bam\ng1\t1;1\t5;9\t7;12\t+;+\t7\t3\ng2\t2\t5\t9\t-\t5\t0\n"
        )
    )
    assert (table.format, table.values.to_dict()) == ("featureCounts", {"out/a.bam": {"g1": 3, "g2": 0}})


@pytest.mark.parametrize(("header", "prefix"), [("", "__"), ("", ""), ("\t\ta.bam\n", "__")])
def test_htseq_totals_are_dropped(saved, header, prefix):
    totals = ("no_feature", "ambiguous", "too_low_aQual", "not_aligned", "alignment_not_unique")
    table = read_table(
        saved(header + "ACTB\tactin\t5\nGAPDH\tkinase\t0\n" + "".join(f"{prefix}{t}\t\t9\n" for t in totals))
    )
    assert (table.format, table.values.squeeze().to_dict()) == ("htseq-count", {"ACTB": 5, "GAPDH": 0})


def test_a_workbook_is_read_like_text(tmp_path, saved):
    book = openpyxl.Workbook()
    for row in (["Table S1"], [], ["gene", "s1", "s2", "s3"], ["SEPT2", 1.5, 0, 2], ["007", 0, "3", None]):
        book.active.append(row)
    other = book.create_sheet("dates")
    for row in (["gene", "s1"], [datetime.datetime(2020, 9, 2), 1], ["ACTB", 2]):
        other.append(row)
    book.save(path := tmp_path / "m.xlsx")
    assert_is_frame(read_table(path))
    assert "holds the date 2020-09-02" in read_table(path, sheet="dates").notes[0]
    with pytest.raises(FormatError, match="no sheet 'x'"):
        read_table(path, sheet="x")
    with pytest.raises(FormatError, match="damaged"):
        read_table(saved(path.read_bytes()[:2000]))


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.reset_index(names="gene"),
        FRAME.assign(note=["x", "y"], entrez=[1, 2]),
        FRAME.astype(str),
        FRAME.assign(kind=pd.Categorical(["x", None])),
    ],
    ids=["index", "column", "annotations", "text", "categories"],
)
def test_parquet(tmp_path, saved, frame):
    frame.to_parquet(path := tmp_path / "m.parquet")
    assert_is_frame(read_table(path))
    with pytest.raises(FormatError, match="damaged"):
        read_table(saved(path.read_bytes()[:-20]))


@pytest.mark.parametrize("layout", ["dense", "csr_matrix", "csc_matrix"])
def test_h5ad_has_genes_as_rows(tmp_path, layout):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path := tmp_path / "m.h5ad", "w") as file:
        if layout == "dense":
            file["X"] = FRAME.to_numpy().T
        else:
            matrix = getattr(sparse, layout)(FRAME.to_numpy().T)
            for part in ("data", "indices", "indptr"):
                file[f"X/{part}"] = getattr(matrix, part)
            file["X"].attrs.update({"encoding-type": layout, "shape": matrix.shape})
        file["var/id"], file["obs/id"] = list(FRAME.index), list(FRAME.columns)
        file["obs/kind/codes"], file["obs/kind/categories"] = [1, -1, 0], ["B", "T"]
        file["var"].attrs["_index"] = "id"
        file["obs"].attrs.update({"_index": "id", "column-order": ["kind"]})
    table = read_table(path)
    assert_is_frame(table)
    assert table.column_annotations["kind"].dropna().to_dict() == {"s1": "T", "s3": "B"}


NAMES = ["=1+1", " @x", "-gal", "-1", "SEPT2", "007", '"q"', "a\tb\nc"]


def test_a_tsv_holds_no_formula(tmp_path):
    write_tsv(path := tmp_path / "t.tsv", pd.DataFrame({"+id": NAMES, "value": [-0.1] * 7 + [np.nan]}))
    back = pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False).to_dict("list")
    assert back["'+id"] == ["'=1+1", "' @x", "'-gal", "-1", "SEPT2", "007", '"q"', "a b c"]
    assert back["value"] == ["-0.1"] * 7 + [""]


def test_a_workbook_keeps_names_as_text(tmp_path):
    write_xlsx(path := tmp_path / "t.xlsx", {"clusters": pd.DataFrame({"id": NAMES, "cluster": range(8)})})
    names, numbers = openpyxl.load_workbook(path)["clusters"].iter_cols(min_row=2)
    assert [(cell.value, cell.data_type) for cell in names] == [(name, "s") for name in NAMES]
    assert [cell.value for cell in numbers] == list(range(8))


def test_a_soft_family_loses_no_sample_unremarked(saved):
    def sample(name, rows):
        return f"^SAMPLE = {name}\n!sample_table_begin\nID_REF\tVALUE\n{rows}!sample_table_end\n"

    series = "^SERIES = G\n" + "".join(f"!Series_sample_id = {name}\n" for name in "abcde")
    table = read_table(
        saved(series + sample("a", "g\t1\n") + sample("b", "") + sample("c", "g\t2\n") + "^SAMPLE = d\n")
    )
    assert table.values.to_dict() == {"a": {"g": 1}, "c": {"g": 2}}
    assert "left out: 'b', 'd'" in table.notes[0] and "lacks 'e'" in table.notes[1]
