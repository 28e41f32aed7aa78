import numpy as np
import pytest

from hcbench.io import FormatError, read_gaf, read_gene_sets, read_gmt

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
