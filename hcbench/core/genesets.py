"""Named sets of genes, as one sparse matrix."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

_VERSIONED = re.compile(r"(ENS[A-Z]*\d{6,}|[NX][MRP]_\d+)\.\d+(?:_\d+)?")  # Ensembl and RefSeq


def without_version(name: str) -> str:
    """An accession without its version. In other names, such as F52C9.8, the suffix may matter."""
    found = _VERSIONED.fullmatch(name)
    return found[1] if found else name


# Looser readings of a row's name, and of a known one. Each is used only if it more than doubles the matches.
_LOOSER: dict[str, tuple[Callable[[str], list[str]], Callable[[str], str]]] = {
    "upper and lower case": (lambda name: [name.casefold()], str.casefold),
    "a version suffix such as .1": (lambda name: [re.sub(r"\.\d+$", "", name)], str),
    "the joining of two identifiers": (
        lambda name: list(map(without_version, re.split(r"[|;]|(?<=\d{6})_| /// ", name))),
        str,
    ),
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
    shared : mapping of str to sequence of int
        Names that stand for several genes together, as a symbol does for its accessions.
    """

    terms: Sequence[str]
    names: Sequence[str]
    genes: Sequence[str]
    membership: sparse.csr_array
    namespaces: Sequence[str] = ()
    aliases: Mapping[str, int] = field(default_factory=dict)
    notes: Sequence[str] = ()
    shared: Mapping[str, Sequence[int]] = field(default_factory=dict)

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

    def align(self, row_names: Iterable[object], *, exact: bool = False) -> GeneSets:
        """Restrict the sets to the rows of a matrix, which become the background of any test.

        A row matches a gene or one of its aliases. Unless `exact` is set, the versions of accessions are
        ignored, and so is case where that more than doubles the matches; a warning says so. Terms left
        empty are dropped.

        Returns
        -------
        GeneSets
            Its `genes` are `row_names`, in order, and its last note says how many matched.

        Raises
        ------
        ValueError
            If no row matches.
        """
        rows = [str(name) for name in row_names]
        known = {name: [j] for name, j in self.aliases.items()} | {k: list(v) for k, v in self.shared.items()}
        known |= {gene: [j] for j, gene in enumerate(self.genes)}
        sources = [known.get(name, []) for name in rows]
        loose, ignored = _match_loosely(rows, known, sources)
        differences = " and ".join(ignored)
        n_loose = sum(map(bool, loose))
        sources = sources if exact else loose
        n_matched = sum(map(bool, sources))
        report = f"{n_matched} of {len(rows)} identifiers match a gene of the gene sets"
        if not n_matched or (exact and n_loose > 2 * n_matched):
            unmatched = (name for name, source in zip(rows, sources, strict=True) if not source)
            examples = (
                f"{report}: the matrix has {_examples(unmatched)}, the gene sets have {_examples(self.genes)}"
            )
            examples += f"; {n_loose} would match but for {differences}" * bool(ignored)
            if not n_matched:
                raise ValueError(examples)
            warnings.warn(examples, stacklevel=2)
        elif ignored and not exact:
            report += f", ignoring {differences}"
            warnings.warn(f"identifiers were matched to the gene sets ignoring {differences}", stacklevel=2)
        genes = np.array([j for source in sources for j in source], np.int64)
        pick = sparse.csr_array(
            (np.ones(len(genes), bool), (genes, np.repeat(np.arange(len(rows)), list(map(len, sources))))),
            shape=(len(self.genes), len(rows)),
        )
        aligned = replace(
            self,
            genes=rows,
            membership=self.membership @ pick,
            aliases={},
            shared={},
            notes=(*self.notes, report),
        )
        return aligned.select(aligned.sizes > 0)


def _examples(names: Iterable[str]) -> str:
    return ", ".join(repr(name) for name, _ in zip(names, range(3), strict=False)) or "none"


def _match_loosely(
    rows: list[str], known: dict[str, list[int]], sources: list[list[int]]
) -> tuple[list[list[int]], list[str]]:
    """The genes of each row, with those that a looser reading adds; and the differences that were ignored."""
    ignored = []
    version = {"version suffixes such as .12": (lambda name: [without_version(name)], without_version)}
    for difference, (readings, simplify) in (version | _LOOSER).items():
        n_matched = sum(map(bool, sources))
        least = n_matched if difference in version else 2 * n_matched
        if least >= len(rows):
            continue
        simple: dict[str, list[int]] = {}
        for name, genes in known.items():
            simple.setdefault(simplify(name), []).extend(genes)
        found = [
            source or next((simple[form] for form in readings(name) if form in simple), [])
            for name, source in zip(rows, sources, strict=True)
        ]
        if sum(map(bool, found)) > least:
            sources = found
            ignored.append(difference)
    return sources, ignored
