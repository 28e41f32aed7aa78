"""Named sets of genes, as one sparse matrix."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

# Ways in which two spellings of one identifier commonly differ. They only explain a poor match.
_NEAR_MISSES: dict[str, Callable[[str], str]] = {
    "upper and lower case": str.casefold,
    "a version suffix such as .12": lambda name: re.sub(r"\.\d+$", "", name),
}


@dataclass(frozen=True, eq=False, repr=False)
class GeneSets:
    """Which genes belong to which terms.

    Attributes
    ----------
    terms, names : sequence of str
        The identifier and the readable name of each term.
    genes : sequence of str
        The identifier of each gene.
    membership : scipy.sparse.csr_array of bool, terms x genes
        Indices are sorted, and no False is stored.
    namespaces : sequence of str
        The branch of the ontology that holds each term; empty without an ontology.
    aliases : mapping of str to int
        Other identifiers of a gene, to its position in `genes`.
    notes : sequence of str
        How the sets were built, and how many genes matched.
    """

    terms: Sequence[str]
    names: Sequence[str]
    genes: Sequence[str]
    membership: sparse.csr_array
    namespaces: Sequence[str] = ()
    aliases: Mapping[str, int] = field(default_factory=dict)
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in ("terms", "names", "genes", "namespaces", "notes"):
            object.__setattr__(self, name, tuple(map(str, getattr(self, name))))
        membership = sparse.csr_array(self.membership, dtype=bool, copy=True)
        membership.sum_duplicates()
        membership.eliminate_zeros()
        object.__setattr__(self, "membership", membership)
        n_terms, n_genes = len(self.terms), len(self.genes)
        if membership.shape != (n_terms, n_genes):
            raise ValueError(
                f"membership has shape {membership.shape}, for {n_terms} terms and {n_genes} genes"
            )
        if len(self.names) != n_terms or len(self.namespaces) not in (0, n_terms):
            raise ValueError(f"names and namespaces need one entry for each of {n_terms} terms")

    def __len__(self) -> int:
        return len(self.terms)

    def __repr__(self) -> str:
        return f"GeneSets({len(self.terms)} terms, {len(self.genes)} genes)"

    @classmethod
    def from_dict(
        cls, sets: Mapping[str, Iterable[str]], *, names: Mapping[str, str] | None = None
    ) -> GeneSets:
        """Build from ``{term: genes}``; `names` may give terms a readable name."""
        position: dict[str, int] = {}
        indices: list[int] = []
        offsets = [0]
        for term, members in sets.items():
            if isinstance(members, str):
                raise ValueError(f"the genes of {term!r} must be a list, not one string")
            indices.extend(position.setdefault(str(gene), len(position)) for gene in members)
            offsets.append(len(indices))
        membership = sparse.csr_array(
            (np.ones(len(indices), bool), np.array(indices, np.int64), offsets),
            shape=(len(sets), len(position)),
        )
        readable = [(names or {}).get(term, term) for term in sets]
        return cls(list(sets), readable, list(position), membership)

    @property
    def sizes(self) -> np.ndarray:
        """The number of genes in each term."""
        return np.diff(self.membership.indptr).astype(np.int64)

    @property
    def n_annotated(self) -> int:
        """The number of genes that are in at least one term."""
        return len(np.unique(self.membership.indices))

    def members(self, term: str) -> list[str]:
        """The genes of one term."""
        if term not in self.terms:
            raise ValueError(f"there is no term {term!r}")
        return [self.genes[j] for j in self.membership[[self.terms.index(term)]].indices]

    def select(self, keep: ArrayLike) -> GeneSets:
        """Keep the terms given by a mask or by positions, as in ``s.select(s.sizes >= 5)``."""
        kept = np.arange(len(self))[np.asarray(keep)] if np.size(keep) else np.empty(0, np.int64)
        return replace(
            self,
            terms=[self.terms[t] for t in kept],
            names=[self.names[t] for t in kept],
            namespaces=[self.namespaces[t] for t in kept] if self.namespaces else (),
            membership=self.membership[kept],
        )

    def align(self, row_names: Iterable[object]) -> GeneSets:
        """Restrict the sets to the rows of a matrix, which become the background of any test.

        Identifiers must match a gene or one of its aliases exactly. Terms left empty are dropped.

        Returns
        -------
        GeneSets
            Its `genes` are `row_names`, in order, and its last note says how many matched.

        Raises
        ------
        ValueError
            If no row matches. A warning is given if a change of spelling would match far more.
        """
        rows = [str(name) for name in row_names]
        position = {**self.aliases, **{gene: j for j, gene in enumerate(self.genes)}}
        source = np.array([position.get(name, -1) for name in rows], np.int64)
        matched = np.flatnonzero(source >= 0)
        report = f"{len(matched)} of {len(rows)} identifiers match a gene of the gene sets"
        if 2 * len(matched) < len(rows) or not len(matched):
            hint = _explain_mismatch(rows, position, len(matched))
            examples = (
                f"{report}: the matrix has {_examples(r for r in rows if r not in position)}, "
                f"the gene sets have {_examples(self.genes)}{hint}"
            )
            if not len(matched):
                raise ValueError(examples)
            if hint:
                warnings.warn(examples, stacklevel=2)
        pick = sparse.csr_array(
            (np.ones(len(matched), bool), (source[matched], matched)),
            shape=(len(self.genes), len(rows)),
        )
        aligned = replace(
            self,
            genes=rows,
            membership=self.membership @ pick,
            aliases={},
            notes=(*self.notes, report),
        )
        return aligned.select(aligned.sizes > 0)


def _examples(names: Iterable[str]) -> str:
    return ", ".join(repr(name) for name, _ in zip(names, range(3), strict=False)) or "none"


def _explain_mismatch(rows: list[str], known: Iterable[str], n_matched: int) -> str:
    for difference, simplify in _NEAR_MISSES.items():
        simple = set(map(simplify, known))
        n_near = sum(simplify(name) in simple for name in rows)
        if n_near > 2 * n_matched:
            return f"; {n_near} would match but for {difference}"
    return ""
