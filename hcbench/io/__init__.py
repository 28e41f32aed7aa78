"""Readers and writers of users' formats. Names load on first use, to keep the import light."""

import importlib
from typing import TYPE_CHECKING, Any

_EXPORTS = {
    "FormatError": "errors",
    "GeneSets": "genesets",
    "Table": "table",
    "load_clustering": "store",
    "read_gaf": "genesets",
    "read_gene_sets": "genesets",
    "read_gmt": "genesets",
    "read_labels": "labels",
    "read_matrix": "matrix",
    "read_table": "matrix",
    "read_tree": "trees",
    "save_clustering": "store",
    "write_cdt": "treeview",
    "write_newick": "newick",
    "write_tsv": "spreadsheet",
    "write_xlsx": "spreadsheet",
}
__all__ = sorted(_EXPORTS)

if TYPE_CHECKING:
    from hcbench.io.errors import FormatError as FormatError
    from hcbench.io.genesets import GeneSets as GeneSets
    from hcbench.io.genesets import read_gaf as read_gaf
    from hcbench.io.genesets import read_gene_sets as read_gene_sets
    from hcbench.io.genesets import read_gmt as read_gmt
    from hcbench.io.labels import read_labels as read_labels
    from hcbench.io.matrix import read_matrix as read_matrix
    from hcbench.io.matrix import read_table as read_table
    from hcbench.io.newick import write_newick as write_newick
    from hcbench.io.spreadsheet import write_tsv as write_tsv
    from hcbench.io.spreadsheet import write_xlsx as write_xlsx
    from hcbench.io.store import load_clustering as load_clustering
    from hcbench.io.store import save_clustering as save_clustering
    from hcbench.io.table import Table as Table
    from hcbench.io.trees import read_tree as read_tree
    from hcbench.io.treeview import write_cdt as write_cdt


def __getattr__(name: str) -> Any:
    if name in _EXPORTS:
        return getattr(importlib.import_module(f"hcbench.io.{_EXPORTS[name]}"), name)
    raise AttributeError(f"module 'hcbench.io' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
