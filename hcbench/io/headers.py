"""What the names of columns say: which are identifiers, annotations, statistics or other quantities.

A name decides alone only if no sample could bear it. Other names are hints, which hcbench.io.unlike
checks against the values.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from hcbench.io.errors import listed
from hcbench.io.table import Reading

# These match a whole header, in lower case and without punctuation.
_OF = r"(gene|transcript|tx|exon|exonic|cds|feature|probe|protein|peak|sequence|seq|eff|effective)?"
_ANNOTATION = re.compile(
    rf"gweight|gorder|name|description|{_OF}(length|strand)(bp|kb|aa)?|(gene|probe|probeset|clone|tax)id"
    r"|(entrez|ncbi|hgnc)(gene)?(id)?|locuslink|locusid|gc(content|percent)|molweight(kda)?|mwkda"
    r"|(n|num|numberof)?(unique|razorunique|proteotypic)?(peptides|psms|sequences)|(numberof|n)proteins"
    r"|(potential)?contaminant|onlyidentifiedbysite"
)
_CHROMOSOME = re.compile(rf"{_OF}(chr|chrom|chromosome(name)?|seqnames?)")
_POSITION = re.compile(rf"(chrom|{_OF})((start|end|stop)(pos|position|bp)?|pos|position|width|tss)")
_IDENTIFIER = re.compile(
    r"(gene|probe|probeset|y?orf|feature|transcript|protein|sample|locus|clone|entrez(gene)?|ensembl(gene)?"
    r"|uniq|row|target|tracking|hgnc|hugo)?(id|name|symbol|description|accession(number)?)?(?<=..)s?"
    r"|idref|identifier"
)
_STATISTIC = re.compile(r"stat|fdr|foldchange|[tfz](stat|statistic|value)")
_TEST_NEIGHBOUR = re.compile(r"[tbfzp]|lr|se|df|fc|ci[lr]|statistic|lfsr|svalue|pct[12]")
_SAMPLE_FACT = re.compile(
    r"(sample)?(label|class|group|condition|treatment|batch|type|cluster|order)s?(id)?|phenotype|genotype"
    r"|time(point)?(h|hr|hours?|min|d|days?)?|(hour|day|week|minute)s?|dose|age|sex|gender|stage|status|rin"
    r"|rep(licate)?|(patient|subject|donor|individual)(id)?|(library|lib)size|sizefactors?|normfactors?"
)

# These match whole words anywhere in a header, with single blanks between the words.
_TEST_RESULT = re.compile(
    r"\b(base ?mean|(avg )?log ?(2|10)? ?(fold ?change|fc)|l2fc|lfc ?se|ave ?expr|p ?adj(ust(ed)?)?"
    r"|(adj )?[pq] ?val(ue)?s?( adj)?)\b"
)
_QUANTITY = re.compile(
    r"\b((read ?)?counts?|num ?reads|fpkm|rpkm|tpm|(log ?2? ?)?cpm|intensity|(max ?)?lfq|ibaq|peptides|psms?"
    r"|spectral|abundances?|coverage|ratio|signal|vst|rlog|normali[sz]ed|corrected|z ?score|length"
    r"|raw|norm|mean|sd|sem|stdev|stderr|conf (lo|hi)|n ?beads)\b"
)
_HINT = re.compile(
    r"\b(score|rank|index|idx|ids?|number|num|start|end|stop|pos|position|chr|length|len|size|width|gc|mass"
    r"|weight|mw|kda|mz|rt|peptides|psms?|coverage|fdr|stat|statistic|fc|lfc|fold|cluster|module|pep|se|sem"
    r"|sd|stdev|std|var|variance|cv|dispersion|pct|percent|distance|exons|difference|test)\b|^(n|no|[tbfzp])$"
)
_SPREAD = re.compile(r"mean|sd|sem|std", re.I)
_SUMMARY = re.compile(r"\b(mean|means|avg|ave|average|median|sum|total|max|maximum|minimum)\b")


def key(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


@lru_cache(maxsize=8192)
def _words(name: str) -> str:
    """``log2FoldChange_a`` as ``log2 fold change a``. The folders of a path say nothing of the column."""
    name = re.split(r"[/\\]", name)[-1] if re.search(r"[/\\].*\.\w+$", name[-500:]) else name
    return " ".join(
        re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2}|[a-z]\d)(?=[A-Z])", " ", name[:500]))
    ).lower()


def names_identifiers(name: str) -> bool:
    """Whether the header of a first column is empty or a usual word for identifiers."""
    return key(name) in ("", "index", "time", "x") or says_identifier(name)


def says_identifier(name: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(key(name)) or re.search(r"[\W_](id|name|symbol)s?$", name, re.I))


def says_sample_fact(name: str) -> bool:
    """Whether the name of a row is a usual word for something known of samples."""
    return _SAMPLE_FACT.fullmatch(key(name)) is not None


def hints_annotation(name: str) -> bool:
    return _HINT.search(_words(name)) is not None or says_sample_fact(name)


def hints_summary(name: str) -> bool:
    return _SUMMARY.search(_words(name)) is not None


def hints_average(name: str) -> bool:
    """As `hints_summary`, but for "total", which often means total RNA, and the gene MAX."""
    return hints_summary(re.sub("total|max", "", name.lower()))


def annotations_by_name(header: Sequence[str], reading: Reading) -> set[int]:
    """The columns that the user or their header marks as describing the rows."""
    if unknown := sorted(set(reading.annotations) - set(header)):
        raise reading.problem(f"the option 'annotations' names no column: {listed(unknown)}")
    keys = [key(name) for name in header]
    has_positions = any(map(_CHROMOSOME.fullmatch, keys))  # otherwise "start" may be a time point
    return {
        j
        for j, name in enumerate(keys)
        if header[j] in reading.annotations
        or _ANNOTATION.fullmatch(name)
        or (name == "reverse" and any("protein" in other for other in keys))  # MaxQuant's mark of decoys
        or (has_positions and (_CHROMOSOME.fullmatch(name) or _POSITION.fullmatch(name)))
    }


def choose_samples(header: Sequence[str], numeric: list[int], named: set[int], reading: Reading) -> list[int]:
    """Of the columns of numbers, those that are samples by the option `columns` or else by their names."""
    if reading.columns:
        numeric = [j for j in numeric if header[j] not in reading.annotations]
        chosen = [
            j for j, keep in zip(numeric, reading.chosen([header[j] for j in numeric]), strict=True) if keep
        ]
        reading.has_chosen = True
        return chosen
    plain = [j for j in numeric if j not in named]
    results = _test_results(header, plain)
    samples = [j for j in plain if j not in results]
    # What is left beside a test's results may be no more than a rank or a cluster's number.
    kinds = [re.sub(r"\d+", "", header[j]) for j in samples]
    is_rest = len(set(kinds)) == len(kinds) and all(hints_annotation(header[j]) for j in samples)
    if results and (is_rest or (len(samples) == 1 and len(results) > 1)):
        if len(results) > 1 and len(set(results.values())) == 1:  # the fold changes of several contrasts
            return plain
        raise reading.problem(
            f"its numbers are the results of a test, not samples: {listed([header[j] for j in plain], 8)}; "
            "give the table of counts or expression, or choose among these with the option 'columns'"
        )
    _check_one_quantity([header[j] for j in samples], reading)
    return samples


def _test_results(header: Sequence[str], columns: list[int]) -> dict[int, str]:
    """The columns that hold statistics, each with its kind."""
    kinds = {}
    for j in columns:
        if found := _TEST_RESULT.search(_words(header[j])):
            kinds[j] = key(found[0])
        elif _STATISTIC.fullmatch(name := key(header[j])) or name == "logcpm":
            kinds[j] = name
    # limma's t and B, and edgeR's F, could be samples anywhere but where these programs put them.
    for j in [j for j in columns if j not in kinds and j - 1 in kinds]:
        name = key(header[j])
        is_inside = j + 1 in kinds or key("".join(header[j + 1 : j + 2])) in ("pct2", "cir")
        if (_TEST_NEIGHBOUR.fullmatch(name) and is_inside) or (name, kinds[j - 1]) == ("b", "adjpval"):
            kinds[j] = name
    # The same contrast's other columns: "stat_a_vs_b" beside "padj_a_vs_b".
    contrasts = {_TEST_RESULT.sub("*", _words(header[j])) for j in kinds} - {"*"}
    for j in columns if contrasts else ():
        if j not in kinds and (words := _words(header[j])) not in contrasts:
            for word in re.finditer(r"\b(stat|fdr|fc|fold change|lr|se|[tbf])\b", words):
                if f"{words[: word.start()]}*{words[word.end() :]}" in contrasts:
                    kinds[j] = word[0]
    return kinds


def families(names: Sequence[str]) -> list[dict[str, list[int]]]:
    """Patterns under which the same samples recur, as ``*_count`` and ``*_FPKM``, with their columns."""
    stems: dict[str, dict[str, int]] = defaultdict(dict)
    for j, name in enumerate(names):
        for gap in re.finditer(r"[\s_.:|-]+", name[:200]):
            stems[name[: gap.end()] + "*"][name[gap.end() :]] = j
            stems["*" + name[gap.start() :]][name[: gap.start()]] = j
    whole = {name: j for j, name in enumerate(names)}
    found: dict[frozenset[str], dict[str, list[int]]] = defaultdict(dict)
    for pattern, members in stems.items():
        if len(members) > 1:
            family = found[frozenset(members)]
            family[pattern] = [members[stem] for stem in sorted(members)]
            if members.keys() <= whole.keys():
                family[""] = [whole[stem] for stem in sorted(members)]
    several = [family for family in found.values() if len(family) > 1]
    return sorted(several, key=lambda family: (-sum(map(len, family.values())), len(family)))


def describe_family(family: dict[str, list[int]], names: Sequence[str]) -> str:
    return ", ".join(
        f"{pattern!r} ({len(members)})" if pattern else f"the plain names, such as {names[members[0]]!r}"
        for pattern, members in list(family.items())[:12]
    )


def _quantity(name: str) -> tuple[str, ...]:
    return tuple(key(found[0]) for found in _QUANTITY.finditer(_words(name)))


def _check_one_quantity(names: list[str], reading: Reading) -> None:
    """Refuse to cluster counts together with FPKM, or intensities with numbers of peptides."""
    quantities = [_quantity(name) for name in names]
    if len(set(quantities)) < 2:
        return
    for family in families(names):
        known = {pattern: members for pattern, members in family.items() if not pattern or _quantity(pattern)}
        # Means and deviations beside the replicates themselves are judged by their values.
        has_replicates = any(re.fullmatch(r"\*\W?_?\D{0,3}\d+", pattern) for pattern in family)
        if len(set(map(_quantity, known))) > 1:
            if has_replicates and all(_SPREAD.search(pattern) for pattern in known):
                return
            raise reading.problem(
                f"it has several quantities for each sample: {describe_family(known, names)}; "
                "choose one with the option 'columns'"
            )
    if all(quantities) and len(set(quantities)) == len(names):
        raise reading.problem(
            f"its columns are different quantities of one sample: {listed(names, 8)}; join the samples' "
            "files into one table, or choose with the option 'columns'"
        )
    groups = [kind for kind in dict.fromkeys(quantities) if kind and quantities.count(kind) > 1]
    if len(groups) > 1:
        examples = listed([names[quantities.index(kind)] for kind in groups], 8)
        reading.notes.append(
            f"the columns may hold different quantities, as in {examples}; the option 'columns' can choose"
        )
