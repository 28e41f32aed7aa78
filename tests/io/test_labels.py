import pandas as pd
import pytest

from hcbench.io import FormatError, read_labels, write_xlsx

NAMES = ["s1", "s2", "s3"]


@pytest.mark.parametrize(
    "text",
    [
        "sample,group\ns3,none\ns2,B\ns1,A\n",
        "group\tsample\nA\ts1\nB\ts2\nnone\ts3\n",
        "My samples\n\nsample;group;\ns1;A;\ns2;B;\ns3;none;\n",
        '"group"\n"s1" "A"\n"s2" "B"\n"s3" "none"\n',
        "Details,,Values\nsample,group,\ns1,A,\ns2,B,\ns3,none,\n",
        ",group\ns1,A\ns2,B\ns3,none\n",
        ",sample,group\n0,s1,A\n1,s2,B\n2,s3,none\n",
    ],
)
def test_a_sheet_is_joined_by_identifier(saved, text):
    assert read_labels(saved(text), NAMES).to_dict() == {"group": {"s1": "A", "s2": "B", "s3": "none"}}


def test_a_sheet_may_be_a_workbook_or_lack_a_header(saved, tmp_path):
    write_xlsx(path := tmp_path / "s.xlsx", {"s": pd.DataFrame({"id": NAMES, "dose": [1, 2, 1]})})
    assert read_labels(path, NAMES)["dose"].tolist() == ["1", "2", "1"]
    assert read_labels(saved("s2\tB\ns1\tA\ns3\tA\n"), NAMES)["label"].tolist() == ["A", "B", "A"]


def test_an_error_names_the_other_sheets_of_a_workbook(tmp_path):
    sheets = {"about": pd.DataFrame({"made": ["today"]}), "samples": pd.DataFrame({"id": NAMES, "dose": 1})}
    write_xlsx(tmp_path / "s.xlsx", sheets)
    with pytest.raises(FormatError, match="'sheet' can choose 'samples'"):
        read_labels(tmp_path / "s.xlsx", NAMES)


def test_a_sample_missing_from_a_reversed_sheet_is_reported_and_marked(saved):
    with pytest.warns(UserWarning, match="1 of 3 identifiers are not in this file: 's2'"):
        groups = read_labels(saved("id,group\ns3,C\ns1,A\n"), NAMES)["group"]
    assert groups.fillna("missing").tolist() == ["A", "missing", "C"]


@pytest.mark.parametrize(
    "text",
    [
        "3 2 1\n# T N\n0 1 0 \n",
        "3\t2\t1\r\n#T\tN\r\nT\tN\tT",
        "3 2 1\n# T N\nx y x\n",
        "3 2 1\n# T N\n1 2 1\n",
    ],
)
def test_cls_labels_may_be_numbers_or_names(saved, text):
    assert read_labels(saved(text), NAMES)["class"].tolist() == ["T", "N", "T"]


def test_cls_warns_where_its_two_readings_differ(saved):
    with pytest.warns(UserWarning, match="first appearance"):
        assert read_labels(saved("3 2 1\n# A B\n1 1 0\n"), NAMES)["class"].tolist() == ["B", "B", "A"]


def test_numeric_cls(saved):
    assert read_labels(saved("#numeric\n#time\n0 1.5 3\n"), NAMES)["time"].tolist() == ["0", "1.5", "3"]


def test_real_cls(real_file):
    assert (
        read_labels(real_file("all_aml_train.cls"), range(38))["class"].tolist()
        == ["ALL"] * 27 + ["AML"] * 11
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,group\nS1,A\n", "matrix has 's1'.*file has .*'S1'"),
        ("id,group\ns1,A\ns1,B\n", "line 3, column 1: 's1' came earlier"),
        ("id,group\ns1,A\ns2,B,C\ns3,A\n", "line 3, column 3"),
        ("s1\ns2\ns3\n", "no column of labels"),
        ("4 2 1\n# A B\n0 0 1 1\n", "the matrix has 3"),
        ("3 2 1\n# A B\n0 1 2\n", "3 different labels"),
    ],
)
def test_labels_that_do_not_fit_are_refused(saved, text, message):
    with pytest.raises(FormatError, match=message):
        read_labels(saved(text), NAMES)
