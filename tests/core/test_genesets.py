import numpy as np
import pytest

from hcbench.core.genesets import GeneSets

SETS = {"T1": ["a", "b", "b"], "T2": ["c"], "T3": ["b", "z"]}


def test_a_gene_counts_once_in_a_set():
    sets = GeneSets.from_dict(SETS, names={"T1": "first"})
    assert sets.sizes.tolist() == [2, 1, 2]
    assert sets.names == ("first", "T2", "T3")
    assert sets.members("T3") == ["b", "z"]


def test_alignment_follows_the_rows_and_counts_matches():
    aligned = GeneSets.from_dict(SETS).align(["q", "b", "a", "b"])
    assert aligned.genes == ("q", "b", "a", "b")
    assert aligned.terms == ("T1", "T3")
    assert aligned.membership.toarray().tolist() == [[0, 1, 1, 1], [0, 1, 0, 1]]
    assert aligned.n_annotated == 3
    assert aligned.notes[-1].startswith("3 of 4 identifiers match")


def test_no_match_shows_examples_from_both_sides():
    with pytest.raises(ValueError, match=r"0 of 2 .*'Actb'.*'ACTB'.*upper and lower case"):
        GeneSets.from_dict({"T": ["ACTB", "GAPDH"]}).align(["Actb", "Gapdh"], exact=True)
    with pytest.raises(ValueError, match="version suffix"):
        GeneSets.from_dict({"T": ["ENSG01"]}).align(["ENSG01.12"], exact=True)


def test_a_few_chance_matches_do_not_hide_the_wrong_case():
    with pytest.warns(UserWarning, match="1 of 3 .* 3 would match"):
        GeneSets.from_dict({"T": ["ACTB", "GAPDH", "C3"]}).align(["Actb", "Gapdh", "C3"], exact=True)


def test_terms_are_selected_by_mask_or_position():
    sets = GeneSets.from_dict(SETS)
    assert sets.select(sets.sizes > 1).terms == ("T1", "T3")
    assert sets.select([1]).members("T2") == ["c"]
    assert len(sets.select([])) == 0


def test_inconsistent_input_is_refused():
    with pytest.raises(ValueError, match="shape"):
        GeneSets(["T"], ["T"], ["a"], np.ones((1, 2), bool))
    with pytest.raises(ValueError, match="not one string"):
        GeneSets.from_dict({"T": "abc"})
