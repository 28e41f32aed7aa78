"""Seeded fuzzing: a reader gives a sound result or a FormatError, whatever the bytes."""

import csv
import io
import random
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from hcbench.io import (
    FormatError,
    blocks,
    delimited,
    grid,
    read_gaf,
    read_gene_sets,
    read_gmt,
    read_labels,
    read_table,
    read_tree,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROUNDS = 150
PIECES = [b"\t", b",", b";", b" ", b"\n", b"\r", b'"', b"'", b"\\", b"#", b"!", b"(", b")", b":", b"-", b"."]
PIECES += [b"0", b"1e999", b"9" * 30, b"NA", b"\0", b"\xff", b"\xef\xbb\xbf", b"\xc2\xb2", b"EWEIGHT", b"GID"]

CDT = "GID\tID\tGWEIGHT\ta\tb\nAID\t\t\tARRY0X\tARRY1X\n"
CDT += "EWEIGHT\t\t\t1\t2\nGENE0X\ta\t1\t1\t\nGENE1X\tb\t1\t2\t3\n"
GAF = "!gaf\nDB\t1\tg\tenables\tA\tr\tIDA\t\tP\t\tY|Z\tgene\tt\td\tDB\t\t\n"
OBO = "[Term]\nid: A\nname: a\\: b ! c\nis_a: B\n[Term]\nid: B\nalt_id: C\nrelationship: part_of C\n"
SOFT = "!sample_table_begin\nID_REF\tVALUE\ng\t1\nh\t2\n!sample_table_end\n"
MARKET = "%%MatrixMarket matrix coordinate real general\n%\n2 3 2\n1 1 5\n2 3 1.5\n"
WIDE = "gene,a_1,a_2,b_1,score,mean\n" + "".join(
    f"g{i},{i * i},{i * i + 2},{i * i + 1},0.{i},{i}\n" for i in range(21)
)


def matrix(path, _):
    table = read_table(path)
    assert table.values.size and (table.values.dtypes == np.float64).all()
    assert (len(table.row_annotations), len(table.column_annotations)) == table.values.shape


def labels(path, _):
    assert list(read_labels(path, "ab").index) == ["a", "b"]


def newick(path, _):
    assert read_tree(path, "abc").n_leaves == 3


def gtr(path, saved):
    assert read_tree(path, "ab", cdt=saved(CDT, "t.cdt")).n_leaves == 2


def cdt_of_gtr(path, saved):
    assert read_tree(saved("NODE1X\tGENE0X\tGENE1X\t0.5\n", "t.gtr"), "ab", cdt=path).n_leaves == 2


def gmt(path, _):
    assert read_gmt(path).sizes.any()


def sets(path, _):
    assert read_gene_sets(path).sizes.any()


def cells(path, _):
    table = read_table(path, sparse=True)
    assert np.array_equal(table.to_scipy().toarray(), read_table(path).values, equal_nan=True)


def features(path, saved):
    saved(path.read_bytes(), "features.tsv")
    matrix(saved(MARKET, "matrix.mtx"), saved)


def gaf(path, saved):
    assert read_gaf(path, saved(OBO, "go.obo")).sizes.all()


def obo(path, saved):
    assert read_gaf(saved(GAF, "a.gaf"), path).sizes.all()


CASES = [
    (matrix, 'Title\ngene,note,a,b\n"g,1",x,1.5,NA\ng2,y,-2,3e4\n'),
    (matrix, "a;b\ng1;1,5;2\ng2;;3\n"),
    (matrix, "g1 4\ng2 0\n__no_feature 1\n"),
    (matrix, CDT),
    (matrix, "#1.3\n1\t2\t1\t1\nid\tn\ta\tb\nk\t\tx\ty\ng\tz\t1\t2\n"),
    (
        matrix,
        '!Sample_title\t"t"\n!series_matrix_table_begin\nID_REF\tGSM1\ng\t1\n!series_matrix_table_end\n',
    ),
    (matrix, f"^SAMPLE = a\n!Sample_title = t\n{SOFT}^SAMPLE = b\n{SOFT}"),
    (matrix, WIDE),
    (matrix, "gene,sample,time,value\ng,a,0,1\nh,a,0,2\ng,b,5,3\nh,b,5,4\n"),
    (matrix, "group,x,,y,\nrep,1,2,1,2\ngene,,,,\ng,1.5,2,3,4\nN_unmapped,1,2,3,4\nh,1,2,3,4\n"),
    (matrix, "a\tb\tn\tid\n#!{Type}E\tE\tN\tT\n#!{C:G}x\ty\t\t\n1\t2\t3\tp\n4\t5\t6\tq\n"),
    (cells, MARKET),
    (features, "E1\tA\tGene Expression\nE2\tB\tAntibody Capture\n"),
    (sets, "term,gene\nS,a\nS,b\nT,a\n"),
    (sets, "a\tGO:1;GO:2\nb\tGO:1\n"),
    (sets, "S\tT\nna\tna\na,1.0\tb\n\tc\n"),
    (labels, "id,file,group\nx_a.bam,1,x\nx_a.bam,2,x\nx_b.bam,3,y\n"),
    (labels, "what,a,b\ngroup,x,y\n"),
    (labels, "id,group\na,x\nb,y\n"),
    (labels, "2 2 1\n# A B\n0 1\n"),
    (labels, "#numeric\n#t\n1 2\n"),
    (newick, "((a:1,'b':1e-1)x:2,[y]c:3);"),
    (gtr, "NODEID\tLEFT\tRIGHT\tTIME\nNODE1X\tGENE0X\tGENE1X\t0.5\n"),
    (cdt_of_gtr, CDT),
    (gmt, "S\td\ta\tb\nT\t\tc\n"),
    (gaf, GAF),
    (obo, OBO),
]


def mutated(data, rng):
    for _ in range(rng.randint(1, 4)):
        start = rng.randint(0, len(data))
        end = start + rng.choice([0, 0, 1, 2, 8, 30, len(data)])
        data = (
            data[:start]
            + rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), data[start:end] * 2])
            + data[end:]
        )
    return data


@pytest.mark.parametrize(("check", "text"), CASES, ids=[check.__name__ for check, _ in CASES])
def test_damaged_files_never_crash_a_reader(saved, check, text):
    check(saved(text), saved)
    rng = random.Random(0)
    for _ in range(ROUNDS):
        with suppress(FormatError):
            check(saved(mutated(text.encode(), rng)), saved)


def test_what_the_csv_module_writes_reads_back_exactly(saved):
    rng = random.Random(0)

    def name():
        return "q" + "".join(rng.choices("a1 ,;\"'é_\\|#", k=rng.randint(0, 5))) + "q"

    for _ in range(ROUNDS):
        n_rows, n_columns = rng.randint(1, 6), rng.randint(2, 4)
        values = np.array(
            [rng.choice([np.nan, 1, 1, 1]) * rng.gauss(0, 100) for _ in range(n_rows * n_columns)]
        )
        frame = pd.DataFrame(
            values.reshape(n_rows, -1), [name() for _ in range(n_rows)], [name() for _ in range(n_columns)]
        )
        delimiter, decimal = rng.choice(["\t.", "\t,", ",.", ",,", ";,", ";."])
        out = io.StringIO()
        writer = csv.writer(out, delimiter=delimiter, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
        writer.writerow([rng.choice(["", "gene"]), *frame.columns])
        for gene, *row in frame.itertuples():
            writer.writerow([gene, *(str(value).replace(".", decimal).replace("nan", "") for value in row)])
        assert read_table(saved(out.getvalue())).values.equals(frame), out.getvalue()


def outcome(path):
    try:
        table = read_table(path)
    except FormatError as error:
        return str(error)
    return table.values.to_csv(), table.row_annotations.to_csv(), table.notes


@pytest.mark.parametrize(("delimiter", "decimal"), ["\t.", ",.", ";,", " ."])
def test_blocks_of_lines_are_read_exactly_as_single_lines(saved, monkeypatch, delimiter, decimal):
    rng = random.Random(0)
    usual = ["1.5", "-2", "3e-05", "0.1234567890123456789", "NA", "inf", "+7", ".5", "1."]
    odd = [
        "",
        " 1",
        "nan(1)",
        "1_0",
        "0x1",
        "1,234.5",
        "Na",
        "\u22122",
        "1e",
        '"4"',
        "\t",
        "\u0663",
        "-",
        '"',
    ]
    names = ["g", '"g"', f'"g{delimiter}h"', "\u00b5", "#g", "EWEIGHT"]
    parsed = []

    def counted(*args):
        parsed.append(blocks.parse_block(*args))
        return parsed[-1]

    def line():
        numbers = [rng.choice(odd if rng.random() < 0.01 else usual).replace(".", decimal) for _ in range(3)]
        return delimiter.join([*rng.choices(names, [9, 3, 1, 1, 0.3, 0.1]), *numbers[:2], "x", numbers[2]])

    monkeypatch.setattr(grid, "parse_block", counted)
    ahead = delimited.look_ahead
    for _ in range(ROUNDS // 5):
        path = saved(
            "\n".join([delimiter.join(["gene", "a", "b", "note", "c"]), *(line() for _ in range(24))])
        )
        monkeypatch.setattr(grid, "look_ahead", lambda rows, *_: (all_rows := list(rows), iter(all_rows)))
        monkeypatch.setattr(grid, "_LEAST_BLOCK", 10**9)
        expected = outcome(path)
        monkeypatch.setattr(grid, "look_ahead", lambda rows, _, *rest: ahead(rows, 10, *rest))
        monkeypatch.setattr(grid, "_LEAST_BLOCK", 1)
        assert outcome(path) == expected, path.read_text()
    assert any(parsed) and not all(parsed)
