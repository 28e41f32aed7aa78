"""Seeded fuzzing: a reader gives a sound result or a FormatError, whatever the bytes."""

import csv
import io
import random
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from hcbench.io import FormatError, read_gaf, read_gmt, read_labels, read_table, read_tree

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROUNDS = 150
PIECES = [b"\t", b",", b";", b" ", b"\n", b"\r", b'"', b"'", b"\\", b"#", b"!", b"(", b")", b":", b"-", b"."]
PIECES += [b"0", b"1e999", b"9" * 30, b"NA", b"\0", b"\xff", b"\xef\xbb\xbf", b"\xc2\xb2", b"EWEIGHT", b"GID"]

CDT = "GID\tID\tGWEIGHT\ta\tb\nAID\t\t\tARRY0X\tARRY1X\n"
CDT += "EWEIGHT\t\t\t1\t2\nGENE0X\ta\t1\t1\t\nGENE1X\tb\t1\t2\t3\n"
GAF = "!gaf\nDB\t1\tg\tenables\tA\tr\tIDA\t\tP\t\tY|Z\tgene\tt\td\tDB\t\t\n"
OBO = "[Term]\nid: A\nname: a\\: b ! c\nis_a: B\n[Term]\nid: B\nalt_id: C\nrelationship: part_of C\n"
SOFT = "!sample_table_begin\nID_REF\tVALUE\ng\t1\nh\t2\n!sample_table_end\n"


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
