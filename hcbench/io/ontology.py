"""Ontologies in OBO format."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from hcbench.io.errors import StrPath, problem
from hcbench.io.text import read_lines

RELATIONS = ("is_a", "part_of")

_TAGS = {"id", "name", "namespace", "is_a", "relationship", "alt_id", "is_obsolete", "replaced_by"}
_BEFORE_COMMENT = re.compile(r"(?:[^\\!]++|\\.)*+")
_MODIFIERS = re.compile(r"\s\{[^{}=]*+=[^{}]*+\}$")
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}


@dataclass
class Ontology:
    """The live terms of an ontology, and where its former identifiers lead."""

    names: dict[str, str] = field(default_factory=dict)
    namespaces: dict[str, str] = field(default_factory=dict)
    parents: dict[str, list[str]] = field(default_factory=dict)
    successors: dict[str, list[str]] = field(default_factory=dict)

    def resolve(self, term: str) -> list[str]:
        """The live terms that an identifier stands for; none if it is unknown or just obsolete."""
        live, seen, pending = [], set(), [term]
        while pending:
            current = pending.pop()
            if current in seen:
                continue
            seen.add(current)
            if current in self.names:
                live.append(current)
            else:
                pending.extend(self.successors.get(current, ()))
        return live


def read_obo(path: StrPath, *, relations: Sequence[str] = RELATIONS) -> Ontology:
    """Read the terms of an OBO file, with their parents under `relations`."""
    ontology = Ontology()
    for number, tags in _term_stanzas(path):
        if "id" not in tags:
            raise problem(path, "this term has no id", number)
        term = tags["id"][0]
        for other in tags.get("alt_id", ()):
            ontology.successors.setdefault(other, []).append(term)
        if tags.get("is_obsolete") == ["true"]:
            ontology.successors.setdefault(term, []).extend(tags.get("replaced_by", ()))
            continue
        edges = [["is_a", *value.split()] for value in tags.get("is_a", ())]
        edges += [value.split() for value in tags.get("relationship", ())]
        if any(len(edge) < 2 for edge in edges):
            raise problem(path, "a relation of this term names no other term", number)
        ontology.names[term] = tags.get("name", [term])[0]
        ontology.namespaces[term] = tags.get("namespace", [""])[0]
        ontology.parents.setdefault(term, []).extend(e[1] for e in edges if e[0] in relations)
    if not ontology.names:
        raise problem(path, "no [Term] stanza with a live term; is this an OBO file?")
    return ontology


def _term_stanzas(path: StrPath) -> Iterator[tuple[int, dict[str, list[str]]]]:
    start: int | None = None  # None outside a [Term] stanza
    tags: dict[str, list[str]] = {}
    pieces: list[str] = []
    for number, line in read_lines(path, []):
        if line.endswith("\\") and (len(line) - len(line.rstrip("\\"))) % 2:
            pieces.append(line[:-1])
            continue
        if pieces:
            line, pieces = "".join([*pieces, line]), []
        tag, _, value = line.strip().partition(":")
        if tag in _TAGS and start is not None:
            tags.setdefault(tag, []).append(_plain_value(value))
        elif tag.startswith("["):
            if start is not None:
                yield start, tags
            start, tags = number if tag.startswith("[Term]") else None, {}
    if start is not None:
        yield start, tags


def _plain_value(value: str) -> str:
    if "\\" not in value and "{" not in value:
        return value.partition("!")[0].strip()
    match = _BEFORE_COMMENT.match(value)
    value = _MODIFIERS.sub("", match[0].rstrip() if match else "").strip()
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), value)
