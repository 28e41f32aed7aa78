"""Gene sets as text: GMT, GMX, and tables that pair terms with genes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

from hcbench.io import xlsx
from hcbench.io.delimited import Row, look_ahead, split_rows
from hcbench.io.errors import check_memory, check_size, check_text, shown
from hcbench.io.headers import key
from hcbench.io.layout import is_comment, trimmed
from hcbench.io.levels import shape_of
from hcbench.io.numbers import MISSING
from hcbench.io.table import CONTROL, Reading
from hcbench.io.text import open_bytes, read_lines

_TERM_ID = re.compile(r"(GO|HP|MP|DOID|PO|KEGG|path):\w+|R-[A-Z]{3}-\d+|(ko|map|hsa|mmu|PF|IPR0|WP)\d{3,5}")
_TERM = re.compile(
    r"(go|kegg|gs|set|geneset|term|pathway|module|signature|category|celltype|cluster|source|tf)"
    r"(terms?|pathway)?(ids?|accession|name)?s?"
)
_GENE = re.compile(
    r"(ensembl|entrez|ncbi|hgnc|marker|query)?(gene|symbol|protein|locus|target|member|marker|orf)s?"
    r"(stable)?(ids?|symbol|name)?|entrez(id)?|ensembl(id)?"
)
_NAME = re.compile(r"(go|gs|set|term|pathway)?(term)?(name|description)|goterm|term")
_LIST = re.compile(r"\s*[;,|]\s*|\s+(?=GO:)")
_WEIGHT = re.compile(r",\s*-?\d+(\.\d+)?(e[-+]?\d+)?$")  # as Enrichr writes it


@dataclass
class Listing:
    """The genes of each term, and the readable names of some terms."""

    sets: dict[str, list[str]] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)


def read_listing(reading: Reading) -> Listing:
    """Read gene sets in whichever layout the content shows."""
    rows = _rows(reading)
    suffixes = [suffix.lower() for suffix in Path(reading.path).suffixes]
    n_titles = next((i for i, (_, cells) in enumerate(rows[:6]) if _header(cells)), 0)
    if n_titles and ".gmt" not in suffixes:
        reading.notes.append(f"{n_titles} title line(s) above line {rows[n_titles][0]} were skipped")
        rows = rows[n_titles:]
    table = [cells for _, cells in rows]
    if ".gmx" in suffixes or _is_by_column(table):
        reading.notes.append("the gene sets were read from columns, as in a GMX file")
        return _from_columns(rows, reading)
    if _is_pairs(table, is_gmt=".gmt" in suffixes):
        return _from_pairs(rows, reading)
    if reading.delimiter not in (None, "\t"):
        raise reading.problem("expected a set's name, description and genes, separated by tabs", rows[0][0])
    return _from_lines(rows, reading)


def read_gmt_listing(reading: Reading) -> Listing:
    reading.delimiter = "\t"
    return _from_lines(_rows(reading), reading)


def _rows(reading: Reading) -> list[Row]:
    with open_bytes(reading.path) as stream:
        if stream.read(len(xlsx.MAGIC)) == xlsx.MAGIC:
            stream.seek(0)
            with closing(xlsx.sheet_rows(stream, reading)) as rows:
                return _collected(rows, reading)
    with closing(read_lines(reading.path, reading.notes, reading.encoding)) as source:
        top, lines = look_ahead(source, 50, 10**6, lambda line: len(line[1]))
        texts = [text for _, text in top if text.strip()]
        if any("\t" in text.strip() for text in texts):
            reading.delimiter = "\t"
        elif texts and not reading.delimiter:  # a cell may list genes or terms with the other mark
            reading.delimiter = min(
                ",; ",
                key=lambda mark: (
                    not all(mark in t for t in texts[-3:]),
                    mark == " ",
                    len({t.count(mark) for t in texts}),
                ),
            )
        return _collected(split_rows(lines, reading), reading)


def _collected(source: Iterator[Row], reading: Reading) -> list[Row]:
    rows: list[Row] = []
    size = n_cells = 0
    for line, cells in source:
        text = "".join(cells)
        size, before, n_cells = size + len(text) + len(cells), n_cells, n_cells + len(cells)
        check_size(reading.path, len(rows), 0)
        check_text(reading.path, size)
        if n_cells.bit_length() > before.bit_length():
            check_memory(reading.path, 150 * n_cells)
        if not is_comment(cells):
            rows.append(
                (line, trimmed([CONTROL.sub(" ", c) for c in cells] if CONTROL.search(text) else cells))
            )
    if not (rows := [row for row in rows if row[1]]):
        raise reading.problem("the file is empty")
    return rows


def _is_description(cell: str) -> bool:
    return cell.lower() in ("", "na") or "://" in cell or " " in cell


def _is_by_column(table: list[list[str]]) -> bool:
    """Whether the second row holds descriptions, or short sets leave gaps at the foot of their columns."""
    if len(table) < 3 or len(table[0]) < 2 or max(map(len, table)) > len(table[0]) or _header(table[0]):
        return False
    if all(map(_is_description, table[1])) and not any(map(_is_description, table[2])):
        return True
    return not table[-1][0] and all(table[0])


def _header(cells: list[str]) -> tuple[int, int] | None:
    """The columns of terms and of genes, if this row names both."""
    keys = [key(cell) for cell in cells[:100]]
    terms, genes = ([j for j, name in enumerate(keys) if kind.fullmatch(name)] for kind in (_TERM, _GENE))
    if not terms or not genes:
        return None
    term = min(
        terms,
        key=lambda j: (
            keys[j] in ("category", "source"),
            keys[j] == "gsid",
            not keys[j].endswith(("id", "accession")),
        ),
    )
    return term, min(genes, key=lambda j: "symbol" not in keys[j])


def _is_pairs(table: list[list[str]], *, is_gmt: bool) -> bool:
    widths = set(map(len, table))
    if (_header(table[0]) and not (is_gmt and max(widths) > 4)) or max(widths) == 2:
        return True
    if is_gmt or max(widths) == 1:
        return False
    firsts = [cells[0] for cells in table]
    if _share_of_terms([cell for cells in table[:200] for cell in cells[1:]]) > 0.9:
        return True
    has_terms = _share_of_terms([cell for cells in table for cell in cells[1:2]]) > 0.9
    return max(widths) <= 4 and len(table) > 3 and (has_terms or 4 * len(set(firsts)) <= 3 * len(firsts))


def _share_of_terms(cells: list[str]) -> float:
    filled = [cell for cell in cells[:2000] if cell.lower() not in MISSING]
    return sum(_TERM_ID.match(cell) is not None for cell in filled) / max(len(filled), 1)


def _from_pairs(rows: list[Row], reading: Reading) -> Listing:
    """A line pairs a term with a gene; either may be a list."""
    header = rows[0][1]
    named = _header(header)
    body = [cells for _, cells in rows[named is not None :]]
    firsts, seconds = [cells[0] for cells in body], [cells[1] for cells in body if len(cells) > 1]
    if named:
        term, gene = named
    elif (shares := (_share_of_terms(firsts), _share_of_terms(seconds))) != (0, 0):
        term, gene = (0, 1) if shares[0] > shares[1] else (1, 0)
    else:  # there are fewer terms than genes
        n_seconds = len({item for cell in seconds for item in _LIST.split(cell)})
        term, gene = (0, 1) if len(set(firsts)) <= n_seconds else (1, 0)
    keys = [key(cell) for cell in header] if named else []
    name = next((j for j, k in enumerate(keys) if _NAME.fullmatch(k) and j not in (term, gene)), None)
    negation = keys.index("qualifier") if "qualifier" in keys else None

    listing = Listing()
    for row in body:
        cells = dict(enumerate(row))
        if negation is not None and cells.get(negation, "").upper().startswith("NOT"):
            continue
        text = cells.get(term, "")
        terms = [text]
        if _TERM_ID.match(text):  # a readable name may itself hold commas
            more = row[term:] if term > gene and not named else [text]
            terms = [
                found[0] for cell in more for item in _LIST.split(cell) if (found := _TERM_ID.match(item))
            ]
        elif term > gene:
            terms = re.split(r"\s*[;|]\s*", text)
        genes = [item for item in _LIST.split(cells.get(gene, "")) if item]
        for item in terms:
            if genes and item.lower() not in MISSING:
                listing.sets.setdefault(item, []).extend(genes)
                if name is not None and len(terms) == 1 and cells.get(name):
                    listing.names[item] = cells[name]
    if not listing.sets:
        raise reading.problem("no line pairs a term with a gene")
    example, members = next(iter(listing.sets.items()))
    reading.notes.append(
        f"the gene sets were read as pairs, with terms such as {shown(example)} from column {term + 1} "
        f"and genes such as {shown(members[0])} from column {gene + 1}"
    )
    return listing


def _from_columns(rows: list[Row], reading: Reading) -> Listing:
    check_size(reading.path, len(rows), max(len(cells) for _, cells in rows))
    table = [cells for _, cells in rows]
    # The row of descriptions may be blank, and is then lost with the other empty rows.
    is_described = len(rows) > 1 and rows[1][0] == rows[0][0] + 1
    if is_described and ".gmx" not in Path(reading.path).name.lower():
        is_described = any(map(_is_description, table[1]))
    if not is_described:
        table.insert(1, [])
    columns = [list(cells) for cells in zip_longest(*table, fillvalue="")]
    return _from_lines([(rows[0][0], cells) for cells in columns if any(cells)], reading)


def _from_lines(rows: list[Row], reading: Reading) -> Listing:
    """Each row is a set's name, description and genes."""
    if max(len(cells) for _, cells in rows) == 1:
        raise reading.problem("expected a set's name, description and genes, separated by tabs", rows[0][0])
    start = 1 if _lacks_descriptions([cells for _, cells in rows]) else 2
    if start == 1:
        reading.notes.append("the sets have no descriptions, so their genes start in the second field")
    listing = Listing()
    n_weights = 0
    for line, cells in rows:
        term, genes = cells[0], [gene for gene in cells[start:] if gene]
        if not term:
            raise reading.problem("expected a set's name, description and genes, separated by tabs", line)
        if len(cells) == 1:
            reading.notes.append(f"the set {shown(term)} has no genes; they must be separated by tabs")
        if genes and all(map(_WEIGHT.search, genes)):
            genes, n_weights = [_WEIGHT.sub("", gene) for gene in genes], n_weights + len(genes)
        if set(listing.sets.setdefault(term, genes)) != set(genes):
            raise reading.problem(f"the set {shown(term)} came earlier with other genes", line, 1)
        if start == 2 and len(cells) > 1 and cells[1].lower() not in ("", "na") and "://" not in cells[1]:
            listing.names[term] = cells[1]
    if not any(listing.sets.values()):
        raise reading.problem("no set has any gene; genes start in the third column")
    if n_weights:
        reading.notes.append(f"the weights after {n_weights:,} genes, as in 'TP53,1.0', are not used")
    return listing


def _lacks_descriptions(table: list[list[str]]) -> bool:
    """Whether the second fields are genes: members of other sets, or accessions like the members."""
    table = [cells for cells in table if len(cells) > 2]
    if not table or any(_is_description(cells[1]) or cells[0] == cells[1] for cells in table):
        return False
    members = {gene for cells in table[:2000] for gene in cells[2:]}
    shape = Counter(shape_of(cells[2]) for cells in table).most_common(1)[0][0]
    n_genes = sum(
        (cells[1] in members and cells[1] not in cells[2:])
        or (shape_of(cells[1]) == shape != "0" and len(cells[1]) > 6)
        for cells in table
    )
    return 2 * n_genes > len(table)
