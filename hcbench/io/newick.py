"""Newick trees."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hcbench.core.tree import Tree
from hcbench.io.atomic import write_text
from hcbench.io.errors import FormatError, StrPath, check_size, check_text, problem, shown
from hcbench.io.named_tree import NamedTree
from hcbench.io.text import read_lines

_TOKEN = re.compile(
    r"(?P<blank>\s++|\[[^\]]*+\])|'(?P<quoted>(?:[^']++|'')*+)'"
    r"|:(?:\s++|\[[^\]]*+\])*+(?P<length>[^\s(),:;\[]*+)"
    r"|(?P<mark>[(),;])|(?P<bare>[^(),:;\[\]'\n][^(),:;\[\]\n]*+)|(?P<stray>.)"
)
_NUMBER = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d{1,3})?", re.A)


def write_newick(path: StrPath, tree: Tree, names: Sequence[object] | None = None) -> None:
    """Write a tree with quoted labels and full precision; see `Tree.to_newick`."""
    write_text(path, tree.to_newick(names) + "\n")


def parse_newick(path: StrPath, encoding: str | None = None) -> NamedTree:
    """Read one tree. A node stands as high as its longest path down; a branch without a length counts 1."""
    lines, size, n_leaves, n_nodes = [], 0, 0, 0
    for _, line in read_lines(path, [], encoding):
        lines.append(line)
        size, n_leaves, n_nodes = size + len(line), n_leaves + line.count(","), n_nodes + line.count("(")
        check_text(path, size)
        check_size(path, max(n_leaves, n_nodes), 0)
    text = "\n".join(lines)

    def wrong(cause: str, position: int) -> FormatError:
        return problem(
            path, cause, text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position)
        )

    tree = NamedTree()
    lengths: dict[int, float] = {}
    open_groups: list[list[int]] = []
    node: int | None = None  # the subtree just read, which a label and a length may follow
    may_take_label = is_done = False
    for token in _TOKEN.finditer(text):
        kind = str(token.lastgroup)
        value, at = token[kind], token.start()
        if kind == "blank":
            continue
        if is_done:
            raise wrong("text follows the ';' that ends the tree; a file must hold one tree", at)
        if kind in ("bare", "quoted") and node is None:
            node = tree.add_leaf(value.replace("''", "'") if kind == "quoted" else value.strip())
        elif kind in ("bare", "quoted") and may_take_label:
            pass  # an inner node's name or support
        elif kind == "length" and node is not None and node not in lengths:
            if not _NUMBER.fullmatch(value):
                raise wrong(f"the branch length {shown(value)} is not a number", at)
            lengths[node] = float(value)
        elif kind != "mark" or (value == "(") != (node is None):
            raise wrong(f"unexpected {shown(token[0])}: a leaf has no name, or a name needs quotes", at)
        elif node is None:
            open_groups.append([])
        elif (value == ";") == bool(open_groups):
            raise wrong(f"unexpected {value!r}: the parentheses do not match", at)
        elif value == ",":
            open_groups[-1].append(node)
            node = None
        elif value == ")":
            children = [*open_groups.pop(), node]
            node = tree.add_node(children, max(tree.heights[c] + lengths.get(c, 1.0) for c in children))
        else:
            is_done = True
        may_take_label = kind == "mark" and value == ")"
    if not is_done:
        raise wrong("a Newick tree must end with ';', so this is none or is cut short", len(text))
    return tree
