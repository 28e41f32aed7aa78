"""Find the names of a matrix among those of a sheet, where programs have dressed them up."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

from hcbench.core.genesets import without_version

_EXTENSIONS = re.compile(
    r"(\.(bam|sam|cram|fastq|fq|gz|bz2|txt|tsv|csv|tab|sf|h5|cel|raw|d|wiff|mzml|counts?|sorted|out))+$", re.I
)
_LANE = re.compile(r"[\W_]L00\d(?![^\W_])")
_MOST_WORDS = 40


def match_names(names: Sequence[str], cells: Iterable[str]) -> dict[str, str]:
    """The cell for each name that has one. A likeness counts only if it is the sole one on both sides."""
    offered = dict.fromkeys(filter(None, cells))
    matches = {name: name for name in names if name in offered}
    for spelling in (_as_in_r, lambda name: _as_in_r(name).casefold(), without_version):
        if len(matches) == len(offered) or not (
            left := [n for n in dict.fromkeys(names) if n not in matches]
        ):
            return matches
        taken = set(matches.values())
        ours, theirs = _sole(left, spelling), _sole((cell for cell in offered if cell not in taken), spelling)
        matches |= {
            ours[k]: theirs[k] for k in ours if k in theirs and not _differ_in_sign(ours[k], theirs[k])
        }
    # Where some match as they are, a longer name such as "s1_redo" is another sample.
    return matches or _contained(list(dict.fromkeys(names)), list(offered))


def _as_in_r(name: str) -> str:
    """R's make.names turns punctuation into points, and puts an X before a digit."""
    return re.sub(r"^X(?=[\d.])", "", re.sub(r"[\W_]", ".", name))


def _differ_in_sign(first: str, second: str) -> bool:
    return any("+" in a and "+" not in b and "-" in b for a, b in ((first, second), (second, first)))


def _sole(names: Iterable[str], spelling: Callable[[str], str]) -> dict[str, str]:
    groups = defaultdict(list)
    for name in names:
        groups[spelling(name)].append(name)
    return {key: group[0] for key, group in groups.items() if len(group) == 1}


def _words(name: str) -> tuple[str, ...]:
    name = re.sub(r"^X(?=\d)", "", _LANE.sub("", _EXTENSIONS.sub("", name[-500:])))
    return tuple(re.findall(r"[^\W_]+\+?", name.casefold()))[-_MOST_WORDS:]


def _contained(names: list[str], cells: list[str]) -> dict[str, str]:
    """Pairs of which one is the other with a prefix or suffix, as "/data/s1.bam" and "s1"."""
    ours, theirs = {name: _words(name) for name in names}, {cell: _words(cell) for cell in cells}
    # The same files in another folder.
    files = _sole(cells, lambda cell: " ".join(_words(re.split(r"[/\\]", cell)[-1])))
    by_file = {w: files.get(" ".join(_words(re.split(r"[/\\]", name)[-1]))) for name, w in ours.items()}
    moved = [(w, theirs[cell]) for w, cell in by_file.items() if cell is not None]
    options = [_within(set(ours.values()), set(theirs.values())), moved]
    options.append([(short, long) for long, short in _within(set(theirs.values()), set(ours.values()))])
    pairs = max(map(_one_to_one, options), key=len)
    cell_of = _sole(cells, lambda cell: " ".join(theirs[cell]))
    found = {name: cell_of.get(" ".join(pairs[words])) for name, words in ours.items() if words in pairs}
    return {name: cell for name, cell in found.items() if cell is not None}


_Words = tuple[str, ...]


def _within(longs: set[_Words], shorts: set[_Words]) -> list[tuple[_Words, _Words]]:
    """Each long name with the longest short one inside it. A small number alone could be anything."""
    shorts = {words for words in shorts if words and not re.fullmatch(r"\d\d?", " ".join(words))}
    sizes = sorted(set(map(len, shorts)), reverse=True)
    pairs = []
    for words in longs:
        for size in sizes:
            if inside := {words[i : i + size] for i in range(len(words) - size + 1)} & shorts:
                pairs += [(words, short) for short in inside]
                break
    return pairs


def _one_to_one(pairs: list[tuple[_Words, _Words]]) -> dict[_Words, _Words]:
    lefts, rights = Counter(left for left, _ in pairs), Counter(right for _, right in pairs)
    return {left: right for left, right in pairs if lefts[left] == rights[right] == 1}
