"""Gene sets from GMT files and their like, and from GAF annotations with their ontology."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np
from scipy import sparse

from hcbench.core.genesets import GeneSets
from hcbench.io import xlsx
from hcbench.io.errors import StrPath, check_size, check_text, listed, problem
from hcbench.io.ontology import RELATIONS, Ontology, read_obo
from hcbench.io.set_tables import Listing, read_gmt_listing, read_listing
from hcbench.io.table import Reading
from hcbench.io.text import open_bytes, read_lines

_GAF_FIELDS = 15  # of 17: the last two are optional, and editors trim trailing tabs


def read_gene_sets(
    path: StrPath, *, ontology: StrPath | None = None, encoding: str | None = None
) -> GeneSets:
    """Read gene sets, telling their format by its content.

    Takes GMT, GMX, a table that pairs terms with genes, or a GAF file with its `ontology`. Pairs may
    have an ontology too, which names their terms and gives each the genes of those below it.
    """
    if _is_gaf(path, encoding):
        if ontology is None:
            raise problem(path, "GAF annotations need their ontology: give an OBO file as 'ontology'")
        return read_gaf(path, ontology, encoding=encoding)
    reading = Reading(path, encoding=encoding)
    listing = read_listing(reading)
    if ontology is None:
        return _as_gene_sets(listing, reading)
    position: dict[str, int] = {}
    direct = {
        term: {position.setdefault(gene, len(position)) for gene in genes}
        for term, genes in listing.sets.items()
    }
    return _with_ontology(path, direct, list(position), ontology, RELATIONS, reading.notes)


def _is_gaf(path: StrPath, encoding: str | None) -> bool:
    with open_bytes(path) as stream:
        if stream.read(len(xlsx.MAGIC)) == xlsx.MAGIC:
            return False
    with closing(read_lines(path, [], encoding)) as lines:
        first = next((line.lstrip() for _, line in lines if line.strip()), "")
    fields = first.split("\t")
    return first.startswith("!") or (len(fields) >= _GAF_FIELDS and fields[8] in ("P", "F", "C"))


def read_gmt(path: StrPath, *, encoding: str | None = None) -> GeneSets:
    """Read gene sets, one a line: name, description and genes, separated by tabs.

    The description becomes the readable name, unless it is empty, ``na`` or a link.
    """
    reading = Reading(path, encoding=encoding)
    return _as_gene_sets(read_gmt_listing(reading), reading)


def _as_gene_sets(listing: Listing, reading: Reading) -> GeneSets:
    return replace(GeneSets.from_dict(listing.sets, names=listing.names), notes=reading.notes)


def read_gaf(
    path: StrPath,
    ontology: StrPath,
    *,
    relations: Sequence[str] = RELATIONS,
    exclude_evidence: Collection[str] = (),
    encoding: str | None = None,
) -> GeneSets:
    """Read GO annotations, and give each term the genes of all terms below it.

    Negated annotations are skipped. One to a merged or replaced term counts for its successor.

    Parameters
    ----------
    path : path
        A GAF 2.x file.
    ontology : path
        An OBO file, such as ``go-basic.obo``.
    relations : sequence of str
        The edges that annotations climb.
    exclude_evidence : collection of str
        Evidence codes to skip, such as ``["IEA"]``.

    Returns
    -------
    GeneSets
        Its `align` finds a gene by object id, by a synonym that it alone has, or by symbol. A symbol with
        several objects has the annotations of them all.
    """
    notes: list[str] = []
    direct: dict[str, set[int]] = defaultdict(set)
    position: dict[tuple[str, str], int] = {}
    spellings: list[list[str]] = []
    size = 0
    for number, line in read_lines(path, notes, encoding):
        if not line.strip() or line.lstrip().startswith("!"):
            continue
        fields = [field.strip() for field in line.split("\t")]
        if len(fields) < _GAF_FIELDS:
            raise problem(path, f"{len(fields)} tab-separated fields, where GAF has 17", number)
        database, object_id, symbol, qualifier, term, _, evidence = fields[:7]
        if not object_id or not term:
            raise problem(path, "this field must not be empty", number, 5 if object_id else 2)
        if "NOT" in qualifier.upper().split("|") or evidence in exclude_evidence:
            continue
        gene = position.setdefault((database, object_id), len(position))
        if gene == len(spellings):
            check_size(path, gene, 0)
            check_text(path, size := size + len(line))
            spellings.append([object_id, symbol, *fields[10].split("|")])
        direct[term].add(gene)
    if not direct:
        raise problem(path, "the file holds no annotations to use")

    aliases = _aliases(spellings)
    objects: dict[str, list[int]] = defaultdict(list)
    for gene, (_, symbol, *_) in enumerate(spellings):
        objects[symbol].append(gene)
    shared = {
        symbol: genes
        for symbol, genes in objects.items()
        if symbol and len(genes) > 1 and symbol not in aliases
    }
    if shared:
        notes.append(
            f"{len(shared):,} symbol(s) have several accessions, and get the annotations of all: "
            + listed(list(shared))
        )
    names = [s[1] if aliases.get(s[1]) == gene else s[0] for gene, s in enumerate(spellings)]
    return replace(
        _with_ontology(path, direct, names, ontology, relations, notes), aliases=aliases, shared=shared
    )


def _with_ontology(
    path: StrPath,
    direct: dict[str, set[int]],
    genes: list[str],
    ontology: StrPath,
    relations: Sequence[str],
    notes: list[str],
) -> GeneSets:
    terms = read_obo(ontology, relations=relations)
    lost = sorted(term for term in direct if not terms.resolve(term))
    if len(lost) == len(direct):
        raise problem(path, f"none of its terms, such as {listed(lost)}, is in {ontology}")
    if lost:
        notes.append(
            f"{len(lost)} annotated terms are unknown to the ontology or obsolete without a "
            f"replacement, and were left out: {listed(lost)}"
        )
        warnings.warn(notes[-1], stacklevel=3)
    notes.append(f"annotations were propagated over {', '.join(relations) or 'no relation'}")
    ids, membership = _propagate(direct, terms, len(genes))
    names, namespaces = [terms.names[term] for term in ids], [terms.namespaces[term] for term in ids]
    return GeneSets(ids, names, genes, membership, namespaces, notes=notes)


def _propagate(
    direct: dict[str, set[int]], ontology: Ontology, n_genes: int
) -> tuple[list[str], sparse.csr_array]:
    """The terms that any annotation reaches, sorted, and their genes."""
    parents: dict[str, list[str]] = {}
    lineages = []
    for annotated in direct:
        lineage, pending = set(), ontology.resolve(annotated)
        while pending:
            term = pending.pop()
            if term not in lineage:  # which also ends a cycle
                lineage.add(term)
                if term not in parents:
                    parents[term] = [t for p in ontology.parents[term] for t in ontology.resolve(p)]
                pending.extend(parents[term])
        lineages.append(lineage)
    ids = sorted(parents)
    row = {term: i for i, term in enumerate(ids)}
    reaches = _incidence([[row[term] for term in lineage] for lineage in lineages], len(ids))
    return ids, sparse.csr_array(reaches.T @ _incidence(direct.values(), n_genes))


def _incidence(rows: Iterable[Collection[int]], n_columns: int) -> sparse.csr_array:
    rows = list(rows)
    indices = np.array([j for row in rows for j in row], np.int64)
    offsets = np.cumsum([0, *map(len, rows)])
    return sparse.csr_array((np.ones(len(indices), bool), indices, offsets), shape=(len(rows), n_columns))


def _aliases(spellings: list[list[str]]) -> dict[str, int]:
    """Give each identifier to the gene with the best claim, unless two genes tie for it."""
    aliases: dict[str, int] = {}
    taken = {""}
    # Object id, symbol, first synonym (by custom the systematic name), other synonyms.
    for rank in (slice(0, 1), slice(1, 2), slice(2, 3), slice(3, None)):
        claims: dict[str, set[int]] = defaultdict(set)
        for gene, names in enumerate(spellings):
            for name in names[rank]:
                if name not in taken:
                    claims[name].add(gene)
        aliases.update({name: genes.pop() for name, genes in claims.items() if len(genes) == 1})
        taken.update(claims)
    return aliases
