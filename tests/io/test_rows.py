"""Rows that are no genes, headers of several rows, and long tables."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from hcbench.io import FormatError, read_table


def with_rows(frame, rows, at=0):
    more = pd.DataFrame.from_dict(rows, "index", columns=frame.columns).astype(object)
    return pd.concat([frame.iloc[:at].astype(object), more, frame.iloc[at:].astype(object)]).rename_axis(
        "gene"
    )


@pytest.mark.parametrize("at", [0, 30, 60])
@pytest.mark.parametrize(
    "name", ["N_unmapped", "N_noFeature", "__no_feature", "X__ambiguous", "REV__P1", "Total"]
)
def test_totals_and_decoys_are_dropped_wherever_they_stand(saved, counts, name, at):
    path = saved(with_rows(counts, {name: counts.sum().tolist()}, at).to_csv())
    table = read_table(path)
    assert table.values.equals(counts.astype(float))
    assert repr(name) in table.notes[0]
    assert name in read_table(path, keep_rows=True).values.index


def test_a_sum_of_any_name_is_noted(saved, counts):
    (note,) = read_table(saved(with_rows(counts, {"Summe": counts.sum().tolist()}, 60).to_csv())).notes
    assert "'Summe' is the sum" in note


def test_flagged_contaminants_are_dropped(saved, counts):
    frame = counts.assign(**{"Potential contaminant": ["+"] + [""] * 59})
    assert read_table(saved(frame.to_csv())).values.equals(counts.iloc[1:].astype(float))


@pytest.mark.parametrize(
    "rows",
    [
        {"Label": [0, 0, 0, 1, 1, 1]},
        {"Group": [*"aaabbb"], "Time (h)": [0, 0, 0.5, 24, 24, 24]},
        {"age": [31, 45, 52, 38, 60, 29], "sex": [*"fmfmfm"]},
        {"BATCH": [1, 2, 1, 2, 1, 2]},
    ],
)
def test_numbers_below_the_header_may_describe_samples(saved, counts, rows):
    table = read_table(saved(with_rows(counts, rows).to_csv()))
    assert table.values.equals(counts.astype(float))
    assert table.column_annotations.astype(str).shape == (6, len(rows))
    assert list(table.column_annotations) == list(rows)


def test_a_doubtful_first_row_is_kept(saved, counts):
    table = read_table(saved(with_rows(counts / 7.3, {"Zork": [0, 0, 0, 5, 5, 5]}).to_csv()))
    assert "'Zork', may describe samples" in table.notes[0]
    symbols = counts.set_axis(["REP", *(f"{a}{b}X" for a in "ABCDEF" for b in "ABCDEFGHIJ")][:60])
    table = read_table(saved(symbols.to_csv()))
    assert (len(table.values), table.notes) == (60, ())


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("levels", [["group", "rep"], ["foo", "bar"], [None, None]])
@pytest.mark.parametrize("name", ["gene_id", None])
def test_pandas_headers_of_two_rows(tmp_path, counts, suffix, levels, name):
    columns = pd.MultiIndex.from_product([["ctl", "trt"], [1, 2, 3]], names=levels)
    frame = counts.set_axis(columns, axis=1).rename_axis(name)
    (frame.to_csv if suffix == "csv" else frame.to_excel)(path := tmp_path / f"m.{suffix}")
    table = read_table(path)
    assert table.values.equals(counts.astype(float))
    assert table.column_annotations.iloc[:, 0].tolist() == ["ctl"] * 3 + ["trt"] * 3
    assert list(read_table(path, columns="*_2").values) == ["ctl_2", "trt_2"]


@pytest.mark.parametrize("date", ["1-Mar", "Sep-02", "2020-09-02", "02.09.2020", "44076"])
def test_identifiers_that_became_dates_are_noted(saved, counts, date):
    (note,) = read_table(saved(counts.rename({counts.index[3]: date}).to_csv())).notes
    assert f"dates: {date!r}" in note


def test_control_characters_leave_names(saved):
    table = read_table(saved("gene,a\x0bb,note\ng\x011,1,x\x02y\ng2,2,z\n"))
    assert table.values.to_dict() == {"a b": {"g 1": 1, "g2": 2}}
    assert table.row_annotations["note"].tolist() == ["x y", "z"]
    assert any("control characters" in note for note in table.notes)


def test_formulas_without_values_are_noted(tmp_path):
    book = openpyxl.Workbook()
    for row in (["gene", "a", "b"], ["g1", 1, "=B2*2"], ["g2", 2, 3]):
        book.active.append(row)
    book.save(path := tmp_path / "m.xlsx")
    table = read_table(path)
    assert np.isnan(table.values.loc["g1", "b"])
    assert "no stored value" in table.notes[0] and "'C2'" in table.notes[0]


@pytest.fixture
def long(counts):
    lines = counts.reset_index().melt("gene_id", var_name="sample")
    return lines.assign(group=lines["sample"].str[:3], rep=lines["sample"].str[-1].astype(int))


@pytest.mark.parametrize(
    "columns",
    [
        "gene_id sample value",
        "sample gene_id value",
        "value sample gene_id",
        "gene_id group rep value",
        "sample group rep gene_id value",
    ],
)
@pytest.mark.parametrize("index", [False, True])
def test_a_long_table_becomes_its_matrix(saved, counts, long, columns, index):
    table = read_table(saved(long[columns.split()].to_csv(index=index)))
    assert table.values.equals(counts.astype(float))
    assert "group" not in columns or table.column_annotations["group"].tolist() == ["ctl"] * 3 + ["trt"] * 3


def test_long_tables_with_gaps_repeats_and_several_quantities(saved, counts, long):
    lines = long[["gene_id", "sample", "value"]]
    table = read_table(saved(lines.iloc[:-2].set_axis(["Var1", "x", "y"], axis=1).to_csv(index=False)))
    assert table.values.isna().sum().tolist() == [0, 0, 0, 0, 0, 2]
    assert "2 pairs are not listed" in table.notes[-1]
    with pytest.raises(FormatError, match="several values for 'ENSG00000009000' and 'ctl_1'"):
        read_table(saved(pd.concat([lines, lines.iloc[:1]]).to_csv(index=False)))
    path = saved(lines.assign(zork=lines["value"] / 3).to_csv(index=False))
    with pytest.raises(FormatError, match="several quantities: 'value', 'zork'"):
        read_table(path)
    assert read_table(path, columns="value").values.equals(counts.astype(float))


def test_a_matrix_with_repeated_genes_is_not_long(saved, counts):
    frame = pd.concat([counts.assign(tissue="leaf"), (counts + 1).assign(tissue="root")])
    assert read_table(saved(frame.to_csv())).values.shape == (120, 6)
