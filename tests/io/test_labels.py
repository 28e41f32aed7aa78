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


SAMPLES = ["1-ctl", "2-ctl", "10-ctl", "1-ctl_b"]
SHEET = "n,sample,group\n" + "".join(f"{i},{name},G{i}\n" for i, name in enumerate(SAMPLES))


@pytest.mark.parametrize(
    "dress",
    [
        "/data/star/{}.Aligned.sortedByCoord.out.bam".format,
        "D:\\runs\\{}.raw".format,
        "LFQ intensity {}".format,
        lambda name: f"{name}_S{len(name)}_L001",
        lambda name: "X" + name.replace("-", "."),
        lambda name: "X" + name.replace("-", ".") + ".bam",
        str.upper,
    ],
)
def test_prefixes_suffixes_and_renaming_are_seen_through(saved, dress):
    with pytest.warns(UserWarning, match="4 identifier.* were matched despite"):
        assert read_labels(saved(SHEET), map(dress, SAMPLES[::-1]))["group"].tolist() == [
            "G3",
            "G2",
            "G1",
            "G0",
        ]


def test_the_sheet_may_have_the_longer_names(saved):
    path = saved("file,group\n/old/s2.fastq.gz,B\n/old/s1.fastq.gz,A\n")
    for names in (["s1", "s2"], ["/new/s1.bam", "/new/s2.bam"]):
        with pytest.warns(UserWarning, match="matched despite"):
            assert read_labels(path, names)["group"].tolist() == ["A", "B"]


@pytest.mark.parametrize(
    ("names", "text"),
    [
        (["ctl_1", "ctl_2"], "id,group\ntrt_1,A\ntrt_2,B\n"),
        (["x_1", "x_2"], "n,id,group\n1,p,A\n2,q,B\n"),
        (["ctl_a", "ctl_b", "trt_a", "trt_b"], "id,group\nctl,A\ntrt,B\n"),
        (["CD4+", "CD8+"], "id,group\nCD4-,A\nCD8-,B\n"),
        (["s11", "s21"], "id,group\ns1,A\ns2,B\n"),
    ],
)
def test_other_samples_are_never_matched(saved, names, text):
    with pytest.raises(FormatError, match="no identifier matches"):
        read_labels(saved(text), names)


def test_a_longer_name_is_another_sample_where_the_rest_match(saved):
    with pytest.warns(UserWarning) as caught:
        groups = read_labels(saved("id,group\ns1,A\ns2,B\ns3,C\n"), ["s1", "s2", "s3_redo"])["group"]
    assert groups.fillna("").tolist() == ["A", "B", ""] and "'s3_redo'" in str(caught[0].message)


def test_lanes_become_one_sample_unless_they_disagree(saved):
    text = "sample,fastq,group\n" + "".join(f"{s},{s}_{lane}.fq,G{s}\n" for s in NAMES for lane in (1, 2))
    with pytest.warns(UserWarning, match="left out: 'fastq'"):
        assert read_labels(saved(text), NAMES).to_dict("list") == {"group": ["Gs1", "Gs2", "Gs3"]}
    with pytest.raises(FormatError, match=r"line 5.*'s2' came earlier with another label under 'group'"):
        read_labels(saved(text.replace("2_2.fq,Gs2", "2_2.fq,other")), NAMES)


@pytest.mark.parametrize("corner", ["attribute,", ",", ""])
def test_a_transposed_sheet(saved, corner):
    with pytest.warns(UserWarning, match="transposed"):
        labels = read_labels(saved(f"{corner}s3,s2,s1\ngroup,B,A,A\ndose,1,2,3\n"), NAMES)
    assert labels.to_dict("list") == {"group": ["A", "A", "B"], "dose": ["3", "2", "1"]}
