import numpy as np
import pytest

from hcbench.io import FormatError, GeneSets, read_gaf, read_gene_sets, read_gmt

OBO = r"""format-version: 1.2
[Term]
id: GO:B
name: 5\! end {source="x"} ! comment
relationship: part_of GO:A ! defined below
relationship: regulates GO:R
[Term]
id: GO:A
namespace: biological_process
alt_id: GO:merged
is_a: GO:root {x="y"}
[Typedef]
id: part_of
is_a: GO:R
[Term]
id: GO:old
is_obsolete: true
replaced_by: GO:A
[Term]
id: GO:gone
is_obsolete: true
consider: GO:A
[Term]
id: GO:R
[Term]
id: GO:root
"""


def line(gene, term, qualifier="enables", evidence="IDA", synonyms=""):
    return "\t".join(
        ["DB", f"id_{gene}", gene, qualifier, term, "ref", evidence, "", "P", "", synonyms] + [""] * 6
    )


@pytest.fixture
def read(saved):
    def read(*lines, obo=OBO, **options):
        return read_gaf(saved("\n".join(["!gaf-version: 2.2", *lines])), saved(obo, "go.obo"), **options)

    return read


def as_dict(sets):
    return {term: sets.members(term) for term in sets.terms}


def test_annotations_climb_part_of_and_count_once(read):
    sets = read(line("g", "GO:B"), line("g", "GO:B", evidence="IEA"))
    assert as_dict(sets) == {"GO:A": ["g"], "GO:B": ["g"], "GO:root": ["g"]}
    assert (sets.names[1], sets.namespaces[0]) == ("5! end", "biological_process")
    assert "is_a, part_of" in sets.notes[-1]
    assert read(line("g", "GO:B"), relations=["is_a"]).terms == ("GO:B",)


def test_negated_and_excluded_annotations_are_skipped(read):
    lines = [line("g", "GO:R", "NOT|enables"), line("h", "GO:R", "NOT"), line("i", "GO:R", evidence="IEA")]
    assert as_dict(read(*lines, line("j", "GO:R"), exclude_evidence=["IEA"])) == {"GO:R": ["j"]}


def test_merged_and_replaced_terms_count_for_their_successor(read):
    with pytest.warns(UserWarning, match="2 annotated terms") as caught:
        sets = read(
            line("g", "GO:merged"), line("h", "GO:old"), line("i", "GO:gone"), line("j", "GO:unknown")
        )
    assert len(caught) == 1
    assert sets.members("GO:A") == ["g", "h"]


def test_genes_are_found_by_any_name_that_only_they_have(read):
    sets = read(line("g", "GO:R", synonyms="Y1|h|shared"), line("h", "GO:root", synonyms="Y2|shared"))
    assert as_dict(sets.align(["Y1", "h", "shared", "id_g"])) == {"GO:R": ["Y1", "id_g"], "GO:root": ["h"]}


def test_propagation_equals_the_transitive_closure_even_with_cycles(read):
    rng = np.random.default_rng(0)
    edges, direct = rng.random((25, 25)) < 0.05, rng.random((25, 8)) < 0.1
    obo = "".join(
        f"[Term]\nid: T{t}\n" + "".join(f"is_a: T{p}\n" for p in np.flatnonzero(edges[t])) for t in range(25)
    )
    sets = read(*(line(f"g{g}", f"T{t}") for t, g in np.argwhere(direct)), obo=obo)
    closed = np.linalg.matrix_power(edges | np.eye(25, dtype=bool), 25).T @ direct
    assert {(t, g) for t in sets.terms for g in sets.members(t)} == {
        (f"T{t}", f"g{g}") for t, g in np.argwhere(closed)
    }


def test_gmt(saved):
    sets = read_gmt(
        saved("first set\t\ta\tb\ta\t\t\r\n\r\nS2\tkinases\tb\r\nS3\thttp://x\tc\r\n".encode("utf-16"))
    )
    assert as_dict(sets) == {"first set": ["a", "b"], "S2": ["b"], "S3": ["c"]}
    assert sets.names == ("first set", "kinases", "S3")


def test_real_gene_sets(real_file):
    assert len(read_gene_sets(real_file("wikipathways-20180810-gmt-Homo_sapiens.gmt"))) == 462


@pytest.mark.parametrize(
    ("text", "obo", "message"),
    [
        ("S1,d,a,b\n", None, "line 1: .*separated by tabs"),
        ("S1\td\ta\nS1\td\tb\n", None, "line 2, column 1"),
        (line("g", "GO:A"), None, "need their ontology"),
        ("!gaf\nDB\tg\n", OBO, "line 2: 2 tab-separated fields"),
        (line("g", "HP:1"), OBO, "none of its terms"),
        (line("g", "GO:A"), "<owl/>", "is this an OBO file"),
    ],
    ids=range(6),
)
def test_a_wrong_file_is_refused(saved, text, obo, message):
    with pytest.raises(FormatError, match=message):
        read_gene_sets(saved(text), ontology=obo and saved(obo, "go.obo"))


SETS = {"GO:1": ["a", "b", "c"], "GO:2": ["c", "d"]}
PAIRS = [(term, gene) for term, genes in SETS.items() for gene in genes]
LAYOUTS = {
    "term2gene.tsv": "term\tgene\n" + "".join(f"{t}\t{g}\n" for t, g in PAIRS),
    "titled.tsv": "My sets\nterm\tgene\n" + "".join(f"{t}\t{g}\n" for t, g in PAIRS),
    "remarks.tsv": "a\tGO:1\tok\nb\tGO:1\tok\nc\tGO:1;GO:2\tok\nd\tGO:2\tok\n",
    "write.csv": '"","gs_name","gene_symbol"\n' + "".join(f'"1","{t}","{g}"\n' for t, g in PAIRS),
    "bare.txt": "".join(f"{g} {t}\n" for t, g in PAIRS),
    "biomart.txt": "Gene stable ID\tGO term accession\tGO term name\ne\t\t\n"
    + "".join(f"{g}\t{t}\tx, y\n" for t, g in PAIRS),
    "ncbi": "#tax_id\tGeneID\tGO_ID\tQualifier\n1\te\tGO:1\tNOT enables\n"
    + "".join(f"1\t{g}\t{t}\tenables\n" for t, g in PAIRS),
    "topgo.map": "a\tGO:1\nb\tGO:1\nc\tGO:1, GO:2\nd\tGO:2\ne\t-\n",
    "gene2go.csv": "a,GO:1\nb,GO:1\nc,GO:1;GO:2\nd,GO:2\n",
    "wego.txt": "a\tGO:1\nb\tGO:1\nc\tGO:1\tGO:2\nd\tGO:2\ne\n",
    "lists.tsv": "GO:1\ta,b,c\nGO:2\tc,d\n",
    "enrichr.gmt": "GO:1\t\ta,1.0\tb,0.5\tc,1\t\nGO:2\t\tc,1.0\td,1.0\t\n",
    "sets.gmx": "GO:1\tGO:2\nfirst\tsecond\na\tc\nb\td\nc\t\n",
    "gmx.txt": "GO:2\tGO:1\nna\tna\nc\ta\nd\tb\n\tc\n",
    "blank.gmx": "GO:1\tGO:2\n\t\na\tc\nb\td\nc\t\n",
    "columns.csv": "GO:2,GO:1\nc,a\nd,b\n,c\n",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_sets_and_a_note(saved, name):
    sets = read_gene_sets(saved(LAYOUTS[name], name))
    assert {term: sorted(genes) for term, genes in as_dict(sets).items()} == SETS
    assert sets.notes


def test_a_gmt_without_descriptions_loses_no_gene(saved):
    sets = read_gene_sets(saved("S\tENSG001\tENSG002\nT\tENSG003\tENSG004\tENSG005\n", "s.gmt"))
    assert sets.sizes.tolist() == [2, 3]


def test_pairs_climb_an_ontology(saved):
    sets = read_gene_sets(saved("g\tGO:B\nh\tGO:A\n"), ontology=saved(OBO, "go.obo"))
    assert as_dict(sets) == {"GO:A": ["g", "h"], "GO:B": ["g"], "GO:root": ["g", "h"]}


def test_a_symbol_with_two_accessions_has_the_terms_of_both(read):
    sets = read(line("g", "GO:R"), line("g", "GO:root").replace("id_g", "other"))
    assert as_dict(sets.align(["g", "other"])) == {"GO:R": ["g"], "GO:root": ["g", "other"]}
    assert "several accessions" in sets.notes[0]


@pytest.mark.parametrize(
    ("members", "rows", "ignored"),
    [
        (["ENSG00000000001", "ENSG00000000002.4"], ["ENSG00000000001.12", "ENSG00000000002.5"], "version"),
        (["ACTB", "GAPDH"], ["Actb", "Gapdh"], "case"),
        (["AT1G01010", "AT1G01020"], ["AT1G01010.1", "AT1G01020.2"], "version"),
        (["TP53", "MYC"], ["TP53|7157", "ENSG00000136997_MYC"], "joining"),
    ],
)
def test_versions_and_case_are_seen_through(members, rows, ignored):
    with pytest.warns(UserWarning, match=ignored):
        aligned = GeneSets.from_dict({"S": members[:1], "T": members[1:]}).align([*rows, "other"])
    assert as_dict(aligned) == {"S": rows[:1], "T": rows[1:]}
    assert ignored in aligned.notes[-1]


def test_case_and_suffixes_count_where_names_match_as_they_are():
    sets = GeneSets.from_dict({"S": ["Dl", "F52C9.8", "w", "y"]})
    assert sets.align(["dl", "F52C9.7", "w", "y"]).members("S") == ["w", "y"]
