"""Which columns are samples, in the tables that today's programs write."""

import numpy as np
import pandas as pd
import pytest

from hcbench.io import FormatError, read_table

RNG = np.random.default_rng(1)
KINDS = {
    "position": RNG.integers(10**5, 10**8, 60),
    "length": RNG.integers(300, 9000, 60),
    "few": RNG.integers(1, 30, 60),
    "p": RNG.random(60) ** 3,
    "signed": RNG.normal(0, 4, 60).round(3),
    "score": RNG.uniform(2, 320, 60).round(2),
    "order": np.arange(60),
    "constant": np.full(60, 9606),
}
TOOLS = {
    "provider": "gene_chr:few|gene_start:position|gene_end:position|gene_length:length",
    "limma": "logFC:signed|AveExpr:score|t:signed|P.Value:p|adj.P.Val:p|B:signed",
    "edgeR": "logFC:signed|logCPM:score|F:score|PValue:p|FDR:p",
    "DESeq2": "a_vs_b.log2FoldChange:signed|a_vs_b.stat:signed|a_vs_b.padj:p",
    "Seurat": "p_val:p|avg_log2FC:signed|pct.1:p|pct.2:p|p_val_adj:p",
    "DIA-NN": "N.Sequences:few|N.Proteotypic.Sequences:few",
    "Proteome Discoverer": "Coverage [%]:few|# Peptides:few|# PSMs:few|MW [kDa]:score|Sum PEP Score:score",
    "FragPipe": "Protein Length:length|Combined Total Peptides:few",
    "HOMER": "Chr:few|Start:position|End:position|Peak Score:score|Distance to TSS:position",
    "by hand": "rank:order|Taxonomy ID:constant|GC %:p|txStart:position",
}


def logged(counts):
    return np.log2(counts + 1).round(3)


def with_columns(frame, spec):
    return frame.assign(**{name: KINDS[kind] for name, kind in (part.split(":") for part in spec.split("|"))})


def noted(table, words):
    return [note for note in table.notes if words in note]


@pytest.mark.parametrize("scale", [lambda frame: frame, logged], ids=["counts", "logs"])
@pytest.mark.parametrize("tool", TOOLS)
def test_positions_and_statistics_become_annotations(saved, counts, tool, scale):
    frame = with_columns(scale(counts), TOOLS[tool])
    table = read_table(saved(frame.to_csv()))
    assert table.values.equals(scale(counts).astype(float))
    for name in frame.columns[6:]:
        assert np.allclose(table.row_annotations[name].astype(float), frame[name])
        assert noted(table, repr(name))


@pytest.mark.parametrize("scale", [lambda frame: frame, logged], ids=["counts", "logs"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_column_of_any_name_is_named_if_its_values_are_unlike(saved, counts, kind, scale):
    table = read_table(saved(with_columns(scale(counts), f"zork:{kind}").to_csv()))
    assert "zork" in table.values
    (note,) = noted(table, "unlike")
    assert "'zork'" in note and "ctl" not in note and "trt" not in note


def test_samples_are_found_where_other_columns_outnumber_them(saved, counts, tmp_path):
    frame = with_columns(logged(counts).iloc[:, 1:5], "|".join(f"{kind[::-1]}x:{kind}" for kind in KINDS))
    frame.to_parquet(parquet := tmp_path / "m.parquet")
    for path in (saved(frame.to_csv()), parquet):
        (note,) = noted(read_table(path), "unlike")
        assert [name for name in frame if repr(name) in note] == list(frame.columns[4:])


def test_sums_and_means_of_samples_are_no_samples(saved, counts):
    frame = counts.assign(Total=counts.sum(axis=1), trt_mean=counts.iloc[:, 3:].mean(axis=1).round(1))
    assert list(read_table(saved(frame.to_csv())).values) == list(counts)
    assert noted(read_table(saved(counts.assign(zork=counts.sum(axis=1)).to_csv())), "'zork' (a sum")
    for kind, column in (("a mean", counts.iloc[:, :3].mean(axis=1)), ("an extreme", counts.max(axis=1))):
        assert noted(read_table(saved(counts.assign(zork=column).to_csv())), f"'zork' ({kind}")


@pytest.mark.parametrize(
    "names",
    [
        "A B C D E F",
        "T B NK Mono DC Neut",
        "FDR_1 FDR_2 FDR_3 Stat_1 Stat_2 Stat_3",
        "total_1 total_2 total_3 polysome_1 polysome_2 polysome_3",
        "Mock_1 Mock_2 Mock_3 CPM_1 CPM_2 CPM_3",
        "test_1 test_2 test_3 pos_1 pos_2 pos_3",
        "start 1h 2h 4h 8h end",
        "logFC_1h logFC_2h logFC_4h logFC_8h logFC_16h logFC_32h",
        "a_1_count a_2_count a_3_count b_1_count b_2_count b_3_count",
    ],
)
def test_samples_with_suspicious_names_stay_without_a_note(saved, counts, names):
    table = read_table(saved(counts.set_axis(names.split(), axis=1).to_csv()))
    assert (list(table.values), table.notes) == (names.split(), ())


def test_ordinary_matrices_raise_no_alarm(saved, counts):
    rng = np.random.default_rng(0)
    ratios = pd.DataFrame(rng.normal(size=counts.shape).round(3), counts.index, counts.columns)
    forms = {
        "depths": counts * [1, 8, 1, 2, 1, 1],
        "zeros for missing": (counts * 10**4).mask(rng.random(counts.shape) < 0.2, 0),
        "gaps": logged(counts).mask(rng.random(counts.shape) < 0.3),
        "ratios from zero": ratios * [0, 0.1, 0.5, 1, 2, 2],
        "induced": ratios.add([0, 0, 1, 3, 5, 1]).round(3),
        "z-scores": logged(counts).apply(lambda row: (row - row.mean()) / row.std(), axis=1),
        "another tissue": counts.assign(**counts.iloc[::-1, 4:].set_axis(counts.index)),
        "sparse": pd.DataFrame(rng.poisson(counts / 2000), counts.index, counts.columns),
        "genes as columns": pd.concat([counts.T, counts.T.add_prefix("b", axis=0) + 1]).rename_axis("sample"),
    }
    assert {
        name: notes for name, frame in forms.items() if (notes := read_table(saved(frame.to_csv())).notes)
    } == {}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("*_count", "*_FPKM"),
        ("Peptides *", "LFQ intensity *"),
        ("*", "TPM.*"),
        ("*_FPKM", "*_conf_lo"),
        ("*.mean", "*.sd"),
        ("* Spectral Count", "* Intensity"),
    ],
)
def test_several_quantities_are_refused_with_their_patterns(saved, counts, first, second):
    other = (counts / counts.sum() * 1e6).round(2)
    parts = [
        frame.rename(columns=lambda name, p=p: p.replace("*", name))
        for frame, p in ((counts, first), (other, second))
    ]
    path = saved(pd.concat(parts, axis=1).to_csv())
    with pytest.raises(FormatError, match=r"several quantities.*option 'columns'") as refusal:
        read_table(path)
    assert f"{second!r} (6)" in str(refusal.value)
    assert read_table(path, columns=second).values.equals(parts[1])


@pytest.mark.parametrize("change", [lambda frame: frame / 7.3, lambda frame: frame * 2])
def test_quantities_with_unknown_names_are_told_by_their_values(saved, counts, change):
    frame = pd.concat([counts.add_suffix("_foo"), change(counts).add_suffix("_bar")], axis=1)
    assert noted(read_table(saved(frame.to_csv())), "'*_foo' (6), '*_bar' (6)")


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("baseMean:score|log2FoldChange:signed|lfcSE:p|stat:signed|pvalue:p|padj:p", "results of a test"),
        (TOOLS["Seurat"] + "|cluster:few", "results of a test"),
        ("length:length|eff_length:length|est_counts:score|tpm:score", "quantities of one sample"),
        ("Length:length|EffectiveLength:length|TPM:score|NumReads:score", "quantities of one sample"),
    ],
)
def test_a_table_without_samples_is_refused_with_the_cause(saved, counts, spec, message):
    with pytest.raises(FormatError, match=message):
        read_table(saved(with_columns(counts[[]], spec).to_csv()))


def test_the_option_columns_outranks_every_guess(saved, counts):
    frame = with_columns(counts, "padj:p|MW [kDa]:score").assign(bad=["1x"] + ["2"] * 59)
    path = saved(frame.to_csv())
    table = read_table(path, columns=["trt_[12]", "MW [kDa]", "padj"])
    assert list(table.values) == ["trt_1", "trt_2", "padj", "MW [kDa]"]
    with pytest.raises(FormatError, match=r"'Trt\*' in the option 'columns' matches no column.*'ctl_1'"):
        read_table(path, columns=["ctl*", "Trt*"])


def test_the_first_sample_is_not_taken_for_identifiers(saved, counts):
    for names in (counts.columns, ["liver", "lung", "gut", "skin", "eye", "ear"]):
        frame = counts.set_axis(names, axis=1).astype(float)
        text = frame.astype(int).assign(gene=frame.index).to_csv(index=False)
        assert read_table(saved(text)).values.equals(frame)
    entrez = counts.set_axis(KINDS["length"]).rename_axis("LocusNo").assign(symbol=counts.index)
    assert list(read_table(saved(entrez.to_csv())).values) == list(counts)


def test_perseus_declares_its_samples(saved):
    table = read_table(
        saved(
            "a\tb\tReverse\tzork\tProtein IDs\n#!{Type}E\tE\tC\tN\tT\n#!{N:Time}0\t24\t\t\t\n"
            "1.5\t2\t\t7\tP1\n3\tNaN\t\t8\tP2\n4\t5\t+\t9\tP3\n"
        )
    )
    assert table.values.fillna(-1).to_dict("index") == {"P1": {"a": 1.5, "b": 2}, "P2": {"a": 3, "b": -1}}
    assert table.column_annotations.to_dict("list") == {"Time": ["0", "24"]}
