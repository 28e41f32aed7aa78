"""Find the genes of a user's list among the rows."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from hcbench.io.errors import listed

_VERSION = re.compile(r"^((?:ens[a-z]*|[nx][mrp]_)\d+)\.\d+$")
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    lambda name: _VERSION.sub(r"\1", name.strip().casefold()),
)


def find_genes(
    wanted: Sequence[str],
    ids: Iterable[object],
    descriptions: Sequence[str] | None,
    notes: list[str],
    *,
    to_label: bool = False,
) -> list[int]:
    """The rows whose identifier or symbol is wanted; failing that, regardless of case and version."""
    names = list(map(str, ids))
    absent, loose = list(dict.fromkeys(map(str, wanted))), []
    found: set[int] = set()
    for spelling in _SPELLINGS:
        for texts in (names, descriptions or ()):
            rows = defaultdict(list)
            for row, text in enumerate(texts if absent else ()):
                rows[spelling(text)].append(row)
            matched = [name for name in absent if spelling(name) in rows]
            found.update(row for name in matched for row in rows[spelling(name)])
            loose += matched if spelling is not str else []
            absent = [name for name in absent if spelling(name) not in rows]
    what, where = (
        ("genes to label", "among the clustered rows") if to_label else ("listed genes", "in the matrix")
    )
    if not found:
        raise ValueError(
            f"none of the {what} is {where}: the list has {listed(absent)}, the rows are {listed(names)}"
        )
    if loose:
        notes.append(
            f"{len(loose):,} of the {what} matched only apart from case or version: {listed(loose)}."
        )
    if absent:
        notes.append(f"{len(absent):,} of the {what} are not {where}: {listed(absent)}.")
    return sorted(found)
