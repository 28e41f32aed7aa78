"""The CDT, GTR and ATR files of Cluster 3.0 and Java TreeView."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hcbench.core.checks import as_matrix
from hcbench.core.tree import Tree
from hcbench.core.types import Floats
from hcbench.io.atomic import atomic_path
from hcbench.io.errors import StrPath, listed, problem, shown
from hcbench.io.layout import trimmed
from hcbench.io.matrix import read_table
from hcbench.io.named_tree import NamedTree
from hcbench.io.text import read_lines

_Join = tuple[int, str, str, str, float]  # line, node, its two children, height


def write_cdt(
    path: StrPath,
    values: pd.DataFrame,
    *,
    row_tree: Tree | None = None,
    column_tree: Tree | None = None,
    descriptions: Sequence[object] | None = None,
    row_weights: ArrayLike | None = None,
    column_weights: ArrayLike | None = None,
) -> list[Path]:
    """Write a matrix in display order as a .cdt, with its trees beside it as .gtr and .atr.

    A join's similarity is 1 - height. If a height exceeds 2, all are first divided by the largest,
    since TreeView wants [-1, 1]. A node with c children becomes c - 1 joins at one level.
    Without trees the file is a PCL, which Cluster 3.0 and ``Bio.Cluster.read`` take as input.

    Parameters
    ----------
    values : DataFrame
        In the order of the trees' leaf numbers, as are `descriptions` and the weights.
    descriptions : list, optional
        The NAME column; by default the identifiers.

    Returns
    -------
    list of Path
        The files written.
    """
    target, values = Path(path), pd.DataFrame(values)
    if target.suffix.lower() != ".cdt" and (row_tree is not None or column_tree is not None):
        raise ValueError(
            f"TreeView finds the trees by the name of a file that ends in .cdt, not {target.name!r}"
        )
    X = as_matrix(values)
    rows, columns = _order(row_tree, len(X), "row"), _order(column_tree, X.shape[1], "column")
    gweight, eweight = _weights(row_weights, len(X), "row"), _weights(column_weights, X.shape[1], "column")
    ids, samples = list(map(_one_field, values.index)), list(map(_one_field, values.columns))
    labels = ids if descriptions is None else ["" if pd.isna(d) else _one_field(d) for d in descriptions]
    if len(labels) != len(ids):
        raise ValueError(f"{len(labels)} descriptions were given for {len(ids)} rows")

    def lines() -> Iterator[list[str]]:
        lead = ["GID", "ID", "NAME", "GWEIGHT"][row_tree is None :]
        blanks = [""] * (len(lead) - 1)
        yield [*lead, *(samples[j] for j in columns)]
        if column_tree is not None:
            yield ["AID", *blanks, *(f"ARRY{j}X" for j in columns)]
        yield ["EWEIGHT", *blanks, *(eweight[j] for j in columns)]
        for start in range(0, len(rows), step := 1 + 2**18 // max(len(columns), 1)):
            block = rows[start : start + step]
            for i, cells in zip(block, _as_cells(X[np.ix_(block, columns)]), strict=True):
                yield [f"GENE{i}X", ids[i], labels[i] or ids[i], gweight[i], *cells][row_tree is None :]

    written = [_write(target, lines())]
    for tree, suffix, prefix in ((row_tree, ".gtr", "GENE"), (column_tree, ".atr", "ARRY")):
        if tree is not None:
            written.append(_write(target.with_suffix(suffix), _tree_lines(tree, prefix)))
    return written


def _as_cells(X: Floats) -> list[list[str]]:
    """Counts repeat few values, so each distinct one is formatted once."""
    codes, bits = pd.factorize(X.astype(np.float64, copy=False).ravel().view(np.int64))
    distinct = bits.view(np.float64)
    texts = np.array(list(map(repr, distinct.tolist())), object)
    texts[np.isnan(distinct)] = ""
    return texts[codes].reshape(X.shape).tolist()


def _order(tree: Tree | None, count: int, what: str) -> list[int]:
    if tree is not None and tree.n_leaves != count:
        raise ValueError(f"the {what} tree has {tree.n_leaves} leaves, but there are {count} {what}s")
    return list(range(count)) if tree is None else tree.leaves().tolist()


def _weights(weights: ArrayLike | None, count: int, what: str) -> list[str]:
    numbers = np.ones(count) if weights is None else np.asarray(weights, np.float64)
    if numbers.shape != (count,) or not (np.isfinite(numbers) & (numbers >= 0)).all():
        raise ValueError(f"{what}_weights must be {count} numbers from 0 up")
    return list(map(repr, numbers.tolist()))


def _one_field(name: object) -> str:
    return re.sub(r"[\t\r\n]+", " ", str(name))  # the format has no quoting


def _tree_lines(tree: Tree, prefix: str) -> Iterator[list[str]]:
    merges, n = tree.to_linkage(), tree.n_leaves
    # The merges come by level, so a running maximum lifts a node to its children.
    heights = np.maximum.accumulate(merges[:, 2]) - merges[:, 2].min(initial=0)
    if heights.max(initial=0) > 2:
        heights /= heights.max()
    for m, (children, height) in enumerate(
        zip(merges[:, :2].astype(int).tolist(), heights.tolist(), strict=True)
    ):
        names = [f"{prefix}{child}X" if child < n else f"NODE{child - n + 1}X" for child in children]
        yield [f"NODE{m + 1}X", *names, repr(1 - height)]


def _write(path: Path, lines: Iterable[list[str]]) -> Path:
    with atomic_path(path) as temporary, temporary.open("w", encoding="utf-8", newline="\n") as out:
        out.writelines("\t".join(cells) + "\n" for cells in lines)
    return path


def read_treeview_tree(path: Path, names: list[str], cdt: StrPath | None, encoding: str | None) -> Tree:
    """Read a .gtr or .atr, with the leaf names and leaf order of its .cdt."""
    joins = _read_joins(path, encoding)
    cdt = cdt or _cdt_beside(path)
    table = read_table(cdt, encoding=encoding, keep_rows=True)
    axes = [
        frame[key]
        for key, frame in (("GID", table.row_annotations), ("AID", table.column_annotations))
        if key in frame
    ]
    axis = next((keys for keys in axes if joins[0][2] in keys.tolist()), None)
    if axis is None:
        raise problem(path, f"{shown(joins[0][2])} is in no GID column or AID row of {cdt}", joins[0][0], 2)

    tree = NamedTree()
    unjoined = {key: tree.add_leaf(name) for name, key in axis.items()}
    if len(unjoined) < len(axis):
        raise problem(cdt, f"{axis.name} repeats {listed(list(map(str, axis[axis.duplicated()])))}")
    starts = list(range(len(axis)))  # each node's first position in the .cdt, which sets the leaf order
    for line, node, left, right, height in joins:
        children = []
        for column, key in enumerate((left, right), 2):
            if key not in unjoined:
                raise problem(
                    path,
                    f"{shown(key)} is joined twice, or is in neither {cdt} nor an earlier line",
                    line,
                    column,
                )
            children.append(unjoined.pop(key))
        if node in unjoined:
            raise problem(path, f"{shown(node)} is defined twice", line, 1)
        children.sort(key=starts.__getitem__)
        starts.append(starts[children[0]])
        unjoined[node] = tree.add_node(children, height)
    if len(unjoined) > 1:
        raise problem(path, f"the file ends with {len(unjoined):,} subtrees not joined; it may be cut short")

    # Identifiers may repeat. Then the .cdt's own order, or the input position in GENE12X, may still tell.
    numbered = [int(digits) if (digits := re.sub(r"\D", "", str(key))[:12]) else -1 for key in axis]
    for rows in (list(range(len(axis))), numbered):
        if sorted(rows) == list(range(len(names))) and [names[row] for row in rows] == list(axis.index):
            return tree.to_tree(path, dict(enumerate(rows)))
    return tree.to_tree(path, tree.match_rows(path, names))


def _cdt_beside(path: Path) -> Path:
    stem = Path(path.name.removesuffix(".gz")).stem
    for suffix in (".cdt", ".CDT", ".cdt.gz"):
        if (candidate := path.with_name(stem + suffix)).is_file():
            return candidate
    raise problem(
        path, f"its leaves are named in a .cdt file, but {stem}.cdt is not beside it; set the option 'cdt'"
    )


def _read_joins(path: Path, encoding: str | None) -> list[_Join]:
    joins: list[_Join] = []
    positions, is_time = [0, 1, 2, 3], False
    for line, text in read_lines(path, [], encoding):
        cells = trimmed(text.replace('"', "").split("\t"))  # a spreadsheet may have added quotes
        if not cells:
            continue
        if cells[0] == "NODEID" and not joins:
            is_time = "TIME" in cells
            columns = ["NODEID", "LEFT", "RIGHT", "TIME" if is_time else "CORRELATION"]
            if not set(columns) <= set(cells):
                raise problem(path, "the header needs LEFT, RIGHT, and CORRELATION or TIME", line)
            positions = [cells.index(column) for column in columns]
            continue
        if len(cells) <= max(positions):
            raise problem(path, "expected a node, two children and a similarity, separated by tabs", line)
        node, left, right, level = (cells[j] for j in positions)
        try:
            similarity = float(level.replace(",", "."))  # a decimal comma; no other can occur here
        except ValueError:
            similarity = math.nan
        if not math.isfinite(similarity):
            raise problem(path, f"{shown(level)} is not a number", line, positions[3] + 1)
        joins.append((line, node, left, right, similarity))
    if not joins:
        raise problem(path, "the file holds no joins")
    # Similarity and time both grow toward the leaves.
    floor = max(join[4] for join in joins) if is_time else 1.0
    return [(line, node, left, right, floor - level) for line, node, left, right, level in joins]
