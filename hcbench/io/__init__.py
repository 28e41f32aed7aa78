"""Readers and writers of users' formats. Names load on first use, to keep the import light."""

import importlib
from typing import TYPE_CHECKING, Any

_EXPORTS = {
    "FormatError": "errors",
    "GeneSets": "genesets",
    "read_gaf": "genesets",
    "read_gene_sets": "genesets",
    "read_gmt": "genesets",
}
__all__ = sorted(_EXPORTS)

if TYPE_CHECKING:
    from hcbench.io.errors import FormatError as FormatError
    from hcbench.io.genesets import GeneSets as GeneSets
    from hcbench.io.genesets import read_gaf as read_gaf
    from hcbench.io.genesets import read_gene_sets as read_gene_sets
    from hcbench.io.genesets import read_gmt as read_gmt


def __getattr__(name: str) -> Any:
    if name in _EXPORTS:
        return getattr(importlib.import_module(f"hcbench.io.{_EXPORTS[name]}"), name)
    raise AttributeError(f"module 'hcbench.io' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
