"""What a comparison found, and the exit code that follows."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

WORSE, UNJUDGED, BETTER, NOTE = "worse", "cannot judge", "better", "note"
_ORDER = (WORSE, UNJUDGED, BETTER, NOTE)
_OUTCOMES = ("no regression", "regression", "cannot judge")


@dataclass(frozen=True)
class Finding:
    """Something that moved, or could not be measured; ``subject`` is a variant, metric, probe or table."""

    kind: str
    subject: str
    text: str
    #: "adjusted_rand" (for any score), "time" or "memory": the part of a history that it belongs to.
    quantity: str = "adjusted_rand"


class Measure(NamedTuple):
    """A change, whether it counts or not: a difference in adjusted Rand, or a factor of time or memory."""

    quantity: str
    subject: str
    change: float


@dataclass(frozen=True)
class Verdict:
    """Findings, and for each of quality and speed a phrase that says what was compared."""

    findings: list[Finding] = field(default_factory=list)
    compared: list[str] = field(default_factory=list)
    measures: list[Measure] = field(default_factory=list)

    def __add__(self, other: "Verdict") -> "Verdict":
        return Verdict(
            self.findings + other.findings, self.compared + other.compared, self.measures + other.measures
        )

    def about(self, subjects: Collection[str]) -> "Verdict":
        """The findings on these subjects alone, if any are given."""
        if not subjects:
            return self
        kept = Verdict([each for each in self.findings if each.subject in subjects], self.compared)
        known = {each.subject for each in self.findings} | {each.subject for each in self.measures}
        for subject in set(subjects) - known:
            kept += unjudged(subject, "nothing of this name was compared")
        return kept

    @property
    def exit_code(self) -> int:
        """1 if anything is worse; else 2 if anything, or everything, is unjudged; else 0."""
        kinds = {finding.kind for finding in self.findings}
        return 1 if WORSE in kinds else 2 if UNJUDGED in kinds or not self.compared else 0

    @property
    def outcome(self) -> str:
        return _OUTCOMES[self.exit_code]

    def __str__(self) -> str:
        ordered = sorted(self.findings, key=lambda finding: _ORDER.index(finding.kind))
        lines = [f"{finding.kind:13}{finding.subject}: {finding.text}" for finding in ordered]
        basis = f"Compared {' and '.join(self.compared)}." if self.compared else "Nothing was measured."
        return "\n".join([*lines, f"{self.outcome.capitalize()}. {basis}"])


def unjudged(subject: str, reason: str) -> Verdict:
    return Verdict([Finding(UNJUDGED, subject, reason)])
