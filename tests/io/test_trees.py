import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import cophenet, linkage

from hcbench.core.tree import Tree
from hcbench.io import FormatError, read_table, read_tree, write_cdt, write_newick

FRAME = pd.DataFrame(np.random.default_rng(0).normal(size=(9, 5))).add_prefix("s").add_prefix("g", axis=0)
ROWS, COLUMNS = (Tree.from_linkage(linkage(X, "average", "correlation")) for X in (FRAME, FRAME.T))


def assert_same_tree(found, expected):
    assert np.array_equal(found.offsets, expected.offsets)
    assert np.array_equal(found.children, expected.children)
    assert np.allclose(found.heights, expected.heights, rtol=1e-12, atol=1e-15)


def similarities(path):
    return [float(line.split("\t")[3]) for line in path.read_text().splitlines()]


def test_newick_keeps_awkward_labels_short_branches_and_wide_nodes(tmp_path):
    names = ["5'-NT (a,b):1", "a_b", "a b", "[x];", "é"]
    tree = Tree.from_children(5, [[3, 0], [4, 5, 1], [2, 6]], [0.001, 1 / 3, 2])
    write_newick(path := tmp_path / "t.nwk", tree, names)
    assert_same_tree(read_tree(path, names), tree)


def test_newick_agrees_with_biopython_both_ways(tmp_path):
    phylo = pytest.importorskip("Bio.Phylo")
    write_newick(path := tmp_path / "t.nwk", ROWS, FRAME.index)
    theirs = phylo.read(path, "newick")
    assert theirs.distance("g0", "g1") == pytest.approx(2 * cophenet(ROWS.to_linkage())[0])
    phylo.write(theirs, path, "newick", format_branch_length="%.17g")
    assert_same_tree(read_tree(path, FRAME.index), ROWS)


def test_a_deep_tree_reads_back(tmp_path):
    tree = Tree.from_linkage(linkage(np.arange(3000.0)[:, None] ** 2, "single"))
    write_newick(path := tmp_path / "t.nwk", tree)
    assert_same_tree(read_tree(path, range(3000)), tree)


def test_newick_of_other_programs(saved):
    path = saved("[&R] (\n ((a_1 : 1e-1, b:0.1[x])95:0.4):0.5,\n (c:0.2, extra:0.2)'n 2':0.8)root:0;\n")
    with pytest.warns(UserWarning, match="pruned: 'extra'"):
        assert_same_tree(
            read_tree(path, ["c", "b", "a 1"]), Tree.from_children(3, [[2, 1], [3, 0]], [0.1, 1])
        )
    assert read_tree(saved("((a,b),c);"), "abc").heights.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("((a,b),c;", "line 1, column 9: .*parentheses"),
        ("(a,b,c));", "column 8: .*parentheses"),
        ("(a,\nb:x,c);", "line 2, column 2: the branch length 'x'"),
        ("(a,,c);", "no name"),
        ("(a,b,c)", "cut short"),
        ("(a,b,c);(a,b,c);", "one tree"),
        ("(a,b,C);", "lacks 1 of 3 names: 'c'; it has 'C'"),
        ("(a,b,c,a);", "tree repeats 'a'"),
    ],
)
def test_wrong_newick_is_refused(saved, text, message):
    with pytest.raises(FormatError, match=message):
        read_tree(saved(text), "abc")


def test_treeview_files_read_back(tmp_path):
    frame = FRAME.mask(FRAME > 1).rename({"g1": "g0"})  # gaps, and an identifier twice
    cdt, gtr, atr = write_cdt(
        tmp_path / "t.cdt", frame, row_tree=ROWS, column_tree=COLUMNS, row_weights=range(9)
    )
    table = read_table(cdt)
    assert table.values.equals(frame.iloc[ROWS.leaves(), COLUMNS.leaves()])
    assert table.row_weights.tolist() == ROWS.leaves().tolist()
    assert_same_tree(read_tree(gtr, frame.index), ROWS)
    assert_same_tree(read_tree(atr, frame.columns), COLUMNS)


def test_euclidean_heights_become_possible_similarities(tmp_path):
    frame = pd.DataFrame([[0, 0], [1, 1], [10, 10]])
    _, gtr = write_cdt(tmp_path / "t.cdt", frame, row_tree=Tree.from_linkage(linkage(frame, "average")))
    assert similarities(gtr) == pytest.approx([1 - 1 / 9.5, 0])


def test_wide_nodes_become_level_joins_and_inversions_are_lifted(tmp_path):
    tree = Tree.from_children(4, [[2, 0, 3], [1, 4]], [0.5, 0.25])
    _, gtr = write_cdt(tmp_path / "t.cdt", FRAME[:4], row_tree=tree)
    assert similarities(gtr) == [0.5, 0.5, 0.5]
    assert read_tree(gtr, FRAME.index[:4]).leaves().tolist() == [1, 2, 0, 3]


def test_treeview_files_agree_with_biopython(tmp_path):
    cluster = pytest.importorskip("Bio.Cluster")
    (pcl,) = write_cdt(tmp_path / "input.pcl", FRAME)
    with pcl.open() as stream:
        record = cluster.read(stream)
    assert np.array_equal(record.data, FRAME)
    trees = [record.treecluster(transpose, method="a", dist="c") for transpose in (False, True)]
    record.save(str(tmp_path / "theirs"), *trees)

    rows, columns = (
        read_tree(tmp_path / "theirs.gtr", FRAME.index),
        read_tree(tmp_path / "theirs.atr", FRAME.columns),
    )
    assert cophenet(rows.to_linkage()) == pytest.approx(cophenet(ROWS.to_linkage()))
    for ours in write_cdt(tmp_path / "ours.cdt", FRAME, row_tree=rows, column_tree=columns):
        tables = [pd.read_csv(path, sep="\t", header=None) for path in (ours, ours.with_stem("theirs"))]
        assert tables[0].shape == tables[1].shape
        assert tables[0][0].equals(tables[1][0])
    assert similarities(tmp_path / "ours.gtr") == pytest.approx(similarities(tmp_path / "theirs.gtr"))


@pytest.mark.parametrize("stem", ["spellman", "threshold", "BRCA_minimal_60x19"])
def test_real_trees_follow_their_cdt(real_file, stem):
    cdt = real_file(f"{stem}.cdt")
    values = read_table(cdt).values
    for suffix, names in (("gtr", values.index), ("atr", values.columns)):
        assert read_tree(real_file(f"{stem}.{suffix}"), names, cdt=cdt).leaves().tolist() == list(
            range(len(names))
        )


def test_a_broken_gtr_is_refused(tmp_path):
    _, gtr = write_cdt(tmp_path / "t.cdt", FRAME, row_tree=ROWS)
    with pytest.raises(FormatError, match=r"alone\.cdt is not beside it"):
        read_tree(shutil.copy(gtr, tmp_path / "alone.gtr"), FRAME.index)
    lines = gtr.read_text().splitlines(True)
    for broken, message in [
        (lines[:-1], "cut short"),
        (lines[:1] + lines, "line 2, column 2: .*joined twice"),
    ]:
        gtr.write_text("".join(broken))
        with pytest.raises(FormatError, match=message):
            read_tree(gtr, FRAME.index)
