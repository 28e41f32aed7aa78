"""Delimited text, as people save it."""

import bz2
import gzip
import lzma

import numpy as np
import pandas as pd
import pytest

import hcbench
from hcbench.io import FormatError, errors, read_table

CLEAN = "gene\ts1\ts2\tµ3\nSEPT2\t1.5\t-2\t3e-05\n007\t\t0.25\t1234.5\nNA\t7\t8\t\n"
EXPECTED = pd.DataFrame(
    [[1.5, -2, 3e-5], [np.nan, 0.25, 1234.5], [7, 8, np.nan]], ["SEPT2", "007", "NA"], ["s1", "s2", "µ3"]
)
CSV = CLEAN.replace("\t", ",")
GAPS = "NA na N/A NaN null NULL #N/A ? - . None #DIV/0!"

SAME_MATRIX = {
    "clean": CLEAN,
    "csv": CSV,
    "bars": CLEAN.replace("\t", "|"),
    "semicolons": CLEAN.replace("\t", ";"),
    "decimal commas": CLEAN.replace("\t", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(".", ","),
    "thousands": CSV.replace("1234.5", '"1,234.5"'),
    "european thousands": CLEAN.replace("\t", ";").replace(".", ",").replace("1234", "1.234"),
    "unicode minus": CLEAN.replace("-2", "\u22122"),
    "excel hint": "sep=,\n" + CSV,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN[:-1],
    "empty rows": "\n" + CSV.replace("\n", "\n\n,,,\n"),
    "trailing tabs": CLEAN.replace("\n", "\t\t\n"),
    "trailing tab below the header": CLEAN.replace("\n", "\t\n").replace("3\t\n", "3\n"),
    "empty first column": "".join("," + line for line in CSV.splitlines(True)),
    "padded": CSV.replace(",", " , "),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CSV.splitlines()),
    "title": "Table S1\n\n" + CLEAN,
    "titles with commas": "Liver, second batch\nA, B, C, D, E, F\nYear,2020\n" + CSV,
    "padded title": "Table S1,,,\n" + CSV,
    "group row": ",control,,treated\n" + CSV,
    "comments": "# one, two, three, four\n# five\n" + CSV + "# end\n",
    "commented header": "#" + CLEAN,
    "write.table": '"s1" "s2" "µ3"\n"SEPT2" 1.5 -2 3e-05\n"007" NA 0.25 1234.5\n"NA" 7 8 NA\n',
    "short header": CLEAN.removeprefix("gene\t"),
    "write.csv": CSV.replace("gene", '""'),
    "row numbers": "".join(
        f"{i},{line}" for i, line in zip(["", 0, 1, 2], CSV.splitlines(True), strict=True)
    ),
    "units": CSV.replace("3\n", "3\n,-,-,-\n", 1),
    "identifiers last": "s1,s2,µ3,note,gene\n1.5,-2,3e-05,x,SEPT2\n,0.25,1234.5,y,007\n7,8,,z,NA\n",
    "description first": "".join(
        f"{text},{line}"
        for text, line in zip(["Gene Description", *"xxy"], CSV.splitlines(True), strict=True)
    ),
    "statistics": "".join(
        f"{line},{cells}\n"
        for line, cells in zip(CSV.splitlines(), ["log2FoldChange,padj", *["1.5,0.01"] * 3], strict=True)
    ),
    "a stray byte": CLEAN.replace("gene", "g?ne").encode().replace(b"?", b"\xe8"),
    "annotations": "".join(
        line.replace("\t", f"\t{cells}\t", 1)
        for line, cells in zip(
            CLEAN.splitlines(True), ["Entrez ID\tnote", "1\tx", "2\t", "3\t5'"], strict=True
        )
    ).replace("5'", "y"),
    **{f"missing as {word}": CLEAN.replace("\t\t", f"\t{word}\t") for word in GAPS.split()},
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    **{module.__name__: module.compress(CLEAN.encode()) for module in (gzip, bz2, lzma)},
}


@pytest.mark.parametrize("form", SAME_MATRIX)
def test_every_way_of_saving_gives_the_same_matrix(saved, form):
    pd.testing.assert_frame_equal(read_table(saved(SAME_MATRIX[form])).values, EXPECTED, check_names=False)


def test_read_matrix_turns_notes_into_a_warning(saved):
    with pytest.warns(UserWarning, match="Windows-1252 was assumed"):
        assert hcbench.read_matrix(saved(CLEAN.encode("cp1252"))).shape == (3, 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("gene,a,b\n", "line 1: there are no rows"),
        ("gene,a,b\ng1,1,2\ng2,x,3\ng3,4,5\n", r"line 3, column 2 \('a'\): 'x' is not a number"),
        ("gene,a,b\ng1,1_0,2\ng2,1,3\n", "line 2, column 2"),
        ("gene,a,b\ng1,5%,2\ng2,7%,3\n", "line 2, column 2"),
        ("gene,a,b\ng1,1,2\ng2,3\ng3,4,5\n", "line 3, column 3: .*lacking"),
        ("gene,a,b\ng1,1,2\ng2,3,4,5\ng3,4,5\n", "line 3, column 4: .*extra"),
        ("gene,a,b\ng1,1,2,3\ng2,3,4,5\n", "line 1, column 4: the header has 3 names for 4"),
        ("gene,a\ng1,1,2,3,4\ng2,3,4,5,6\n", "line 1: .*too few"),
        ("gene,a,,c\ng1,1,2,3\n", "line 2, column 3: .*no name"),
        ("gene\ta\tb\ng1\t1,234\t5\n", "line 2, column 2: '1,234' may hold a decimal mark"),
        ("gene\ta\tb\tc\ng1\t264\t1.021\t53\ng2\t361\t230\t58\n", "'1.021' may hold a decimal mark"),
        ("a1,a2,gene\nx,1,g\n" + "".join(f"{i},2,g{i}\n" for i in range(12)), "'x' is not a number"),
        ("gene;a;b\ng1;1.234;5\n", "'1.234' may hold a decimal mark"),
        ("gene\ta\tb\ng1\t1.5\t2.5\ng2\t3,5\t1\n", "line 3, column 2.*decimal mark"),
        ("ACTB,5,3\nGAPDH,1,2\n", "line 1: .*option 'header'"),
        ("gene,kind\ng1,up\n", "no column holds numbers"),
        ("ID\tGWEIGHT\ta\ng1\t-1\t2\n", "line 2, column 2: a weight"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "cut short"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as plain xlsx"),
    ],
)
def test_a_wrong_or_ambiguous_file_is_refused_with_place_and_cause(saved, content, message):
    with pytest.raises(FormatError, match=message):
        read_table(saved(content))


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("gene\ta\ng1\t1,234\n", {"decimal": ","}, {"a": {"g1": 1.234}}),
        ("gene\ta\ng1\t1,234\n", {"decimal": "."}, {"a": {"g1": 1234}}),
        ("ACTB,5\nGAPDH,1\n", {"header": True}, {"5": {"GAPDH": 1}}),
        ("ACTB,5\nGAPDH,1\n", {"header": False}, {"column 2": {"ACTB": 5, "GAPDH": 1}}),
        ("gene,p,a\ng1,0.5,2\n", {"annotations": ["p"]}, {"a": {"g1": 2}}),
        ("gene,a,b,c\ng1,nd,0.00,2\n", {"missing": ["nd", 0]}, {"c": {"g1": 2}}),
        ("gene:a\ng1:2\n", {"delimiter": ":"}, {"a": {"g1": 2}}),
        ("gene,č\ng1,2\n".encode("cp1250"), {"encoding": "cp1250"}, {"č": {"g1": 2}}),
        ("gene;note;a\ng1;x;1,5\ng2;y;2,25\n", {}, {"a": {"g1": 1.5, "g2": 2.25}}),
        ("gene,0,10\ng1,1,2\n", {}, {"0": {"g1": 1}, "10": {"g1": 2}}),
        ('"0" "10"\n"g1" 1 2\n', {}, {"0": {"g1": 1}, "10": {"g1": 2}}),
        ("g1,0.5\ng2,1.5\n", {}, {"column 2": {"g1": 0.5, "g2": 1.5}}),
        ("a,b\n0.5,1\n1.5,2\n", {}, {"a": {"1": 0.5, "2": 1.5}, "b": {"1": 1, "2": 2}}),
        ("gene,start,end\ng1,1,2\n", {}, {"start": {"g1": 1}, "end": {"g1": 2}}),
    ],
)
def test_options_and_less_usual_layouts(saved, content, options, expected):
    assert read_table(saved(content), **options).values.dropna(axis=1).to_dict() == expected


@pytest.mark.parametrize(
    ("column", "ids"), [("probe", ["p1", "p2"]), ("symbol", ["TP53", "p2"]), ("code", ["007", "12"])]
)
def test_any_column_can_name_the_rows(saved, column, ids):
    path = saved("probe,symbol,a,code\np1,TP53,0.5,007\np2,,1.5,12\n")
    table = read_table(path, id_column=column)
    assert table.values["a"].to_dict() == dict(zip(ids, [0.5, 1.5], strict=True))
    assert column not in table.values
    assert {column, *table.row_annotations} == {column, "probe", "symbol"}
    with pytest.raises(FormatError, match=r"'id_column'.*'symbol'"):
        read_table(path, id_column="Symbol")


def test_quotes_in_names(saved):
    table = read_table(saved('gene,"two\nlines"\n"a,""b""",1\n"c \\"d\\"",2\n"stray,3\n5" UTR,4\n'))
    assert table.values.to_dict() == {"two\nlines": {'a,"b"': 1, 'c "d"': 2, '"stray': 3, '5" UTR': 4}}
    assert read_table(saved('gene\ta\n"x\t1\ny"\t2\n')).values.index.tolist() == ['"x', 'y"']


def test_a_sample_that_starts_empty_is_still_numeric(saved):
    top = "gene\ta\tb\n" + "".join(f"g{i}\t\t{i}\n" for i in range(1500))
    assert read_table(saved(top + "last\t2.5\t1\n")).values["a"].dropna().to_dict() == {"last": 2.5}
    with pytest.raises(FormatError, match=r"line 1502, column 2 \('a'\): 'oops'"):
        read_table(saved(top + "last\toops\t1\n"))


def test_a_sample_that_starts_with_text_is_not_dropped(saved):
    rows = "".join(f"g{i}\t{'low' if i < 1500 else 1}\t{i}\n" for i in range(3000))
    with pytest.raises(FormatError, match=r"line 2, column 2 \('a'\): 'low'"):
        read_table(saved("gene\ta\tb\n" + rows))


def test_oddities_are_kept_and_noted(saved):
    table = read_table(saved("gene,a,a,b\ng1,1,-Inf,\ng1,2,3,\nTotal,3,3,\n"))
    assert table.values.iloc[0, 1] == -np.inf
    for words in (
        "row names occur",
        "column names occur",
        "summary",
        "no values: 'b'",
        "infinite values: 'g1'",
    ):
        assert any(words in note for note in table.notes)


def test_numbers_keep_every_digit(saved):
    frame = (
        pd.DataFrame(np.random.default_rng(0).lognormal(0, 30, (50, 4)))
        .add_prefix("s")
        .add_prefix("g", axis=0)
    )
    assert read_table(saved(frame.to_csv())).values.equals(frame)


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS", "MAX_BYTES", "MAX_LINE"])
def test_a_file_beyond_a_limit_is_refused_before_its_values_are_read(saved, monkeypatch, limit):
    monkeypatch.setattr(errors, limit, 2)
    with pytest.raises(FormatError, match="limit"):
        read_table(saved(CLEAN.replace("-2", "1 bad")))
