"""What every method returns."""

from dataclasses import dataclass, field
from typing import Any

from hcbench.core.tree import Tree
from hcbench.core.types import Ints


@dataclass(frozen=True, eq=False)
class Clustering:
    """The result of a method.

    Attributes
    ----------
    tree
        The hierarchy over the rows, if the method builds one.
    labels
        Each row's cluster, numbered from 0, if the method chooses a partition.
    info
        Whatever else the method found.
    names
        The rows' names, if the input was a DataFrame.
    """

    tree: Tree | None = None
    labels: Ints | None = None
    info: dict[str, Any] = field(default_factory=dict)
    names: list[Any] | None = None

    def __repr__(self) -> str:
        clusters = None if self.labels is None else f"<{len(set(self.labels.tolist()))} clusters>"
        return f"Clustering(tree={self.tree!r}, labels={clusters}, info=<{', '.join(self.info)}>)"
