"""Gene sets from GMT files, and from GAF annotations with their ontology."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np
from scipy import sparse

from hcbench.core.genesets import GeneSets
from hcbench.io.errors import StrPath, listed, problem, shown
from hcbench.io.ontology import RELATIONS, Ontology, read_obo
from hcbench.io.text import read_lines

_GAF_FIELDS = 15  # of 17: the last two are optional, and editors trim trailing tabs


def read_gene_sets(
    path: StrPath, *, ontology: StrPath | None = None, encoding: str | None = None
) -> GeneSets:
    """Read a GMT file, or a GAF file with its `ontology`, telling them apart by content."""
    with closing(read_lines(path, [], encoding)) as lines:
        first = next((line.lstrip() for _, line in lines if line.strip()), "")
    fields = first.split("\t")
    is_gaf = first.startswith("!") or (len(fields) >= _GAF_FIELDS and fields[8] in ("P", "F", "C"))
    if is_gaf and ontology is not None:
        return read_gaf(path, ontology, encoding=encoding)
    if is_gaf:
        raise problem(path, "GAF annotations need their ontology: give an OBO file as 'ontology'")
    if ontology is not None:
        raise problem(path, "this is not a GAF file, so it takes no ontology")
    return read_gmt(path, encoding=encoding)


def read_gmt(path: StrPath, *, encoding: str | None = None) -> GeneSets:
    """Read gene sets, one a line: name, description and genes, separated by tabs.

    The description becomes the readable name, unless it is empty, ``na`` or a link.
    """
    sets: dict[str, list[str]] = {}
    names: dict[str, str] = {}
    notes: list[str] = []
    for number, line in read_lines(path, notes, encoding):
        fields = [_unquoted(field.strip()) for field in line.split("\t")]
        if not any(fields) or (line.startswith("#") and not any(fields[1:])):
            continue
        if len(fields) < 2 or not fields[0]:
            cause = "expected a set's name, description and genes, separated by tabs"
            raise problem(path, cause, number)
        term, description, *rest = fields
        genes = [gene for gene in rest if gene]
        if set(sets.setdefault(term, genes)) != set(genes):
            raise problem(path, f"the set {shown(term)} came earlier with other genes", number, 1)
        if description.lower() not in ("", "na") and "://" not in description:
            names[term] = description
    if not any(sets.values()):
        raise problem(path, "no set has any gene; genes start in the third column")
    return replace(GeneSets.from_dict(sets, names=names), notes=notes)


def _unquoted(field: str) -> str:
    is_quoted = len(field) > 1 and field[0] == field[-1] == '"'  # as a spreadsheet saves it
    return field[1:-1].replace('""', '"') if is_quoted else field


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
        Its `align` finds a gene by object id, symbol or synonym, if no other gene shares that.
    """
    notes: list[str] = []
    direct: dict[str, set[int]] = defaultdict(set)
    position: dict[tuple[str, str], int] = {}
    spellings: list[list[str]] = []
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
            spellings.append([object_id, symbol, *fields[10].split("|")])
        direct[term].add(gene)
    if not direct:
        raise problem(path, "the file holds no annotations to use")

    terms = read_obo(ontology, relations=relations)
    lost = sorted(term for term in direct if not terms.resolve(term))
    if len(lost) == len(direct):
        raise problem(path, f"none of its terms, such as {listed(lost)}, is in {ontology}")
    if lost:
        notes.append(
            f"{len(lost)} annotated terms are unknown to the ontology or obsolete without a "
            f"replacement, and were left out: {listed(lost)}"
        )
        warnings.warn(notes[-1], stacklevel=2)
    notes.append(f"annotations were propagated over {', '.join(relations) or 'no relation'}")
    ids, membership = _propagate(direct, terms, len(spellings))
    aliases = _aliases(spellings)
    return GeneSets(
        ids,
        [terms.names[term] for term in ids],
        [s[1] if aliases.get(s[1]) == gene else s[0] for gene, s in enumerate(spellings)],
        membership,
        namespaces=[terms.namespaces[term] for term in ids],
        aliases=aliases,
        notes=notes,
    )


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
