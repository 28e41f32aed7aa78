"""Read an existing tree for the rows or columns of a matrix."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from hcbench.core.tree import Tree
from hcbench.io.errors import StrPath
from hcbench.io.newick import parse_newick
from hcbench.io.treeview import read_treeview_tree


def is_treeview_tree(path: StrPath) -> bool:
    return Path(path).name.lower().removesuffix(".gz").endswith((".gtr", ".atr"))


def read_tree(
    path: StrPath, names: Iterable[object], *, cdt: StrPath | None = None, encoding: str | None = None
) -> Tree:
    """Read a Newick, .gtr or .atr file as a tree whose leaf i is ``names[i]``.

    Every name must be a leaf. Other leaves are pruned, with a warning.

    Parameters
    ----------
    cdt : path, optional
        The file that gives the leaves of a .gtr or .atr their names and order. By default it is the
        .cdt of the same name. Heights are 1 - similarity.
    """
    wanted = [str(name) for name in names]
    if not wanted:
        raise ValueError("names must list at least one leaf")
    if cdt is not None or is_treeview_tree(path):
        return read_treeview_tree(Path(path), wanted, cdt, encoding)
    tree = parse_newick(path, encoding)
    return tree.to_tree(path, tree.match_rows(path, wanted))
