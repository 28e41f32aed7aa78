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
    #: Its part of a history: "adjusted_rand" (for any score), "time" or "memory"; "" for a whole comparison.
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

    def about(self, names: Collection[str]) -> "Verdict":
        """Only what concerns these subjects, if any are given, or the comparison as a whole."""
        findings = [each for each in self.findings if not each.quantity or is_among(each.subject, names)]
        measures = [each for each in self.measures if is_among(each.subject, names)]
        known = [each.subject for each in findings] + [each.subject for each in measures]
        for name in (name for name in names if not any(is_among(subject, [name]) for subject in known)):
            findings.append(Finding(UNJUDGED, name, "nothing of this name was compared"))
        return Verdict(findings, self.compared, measures)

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


def is_among(subject: str, names: Collection[str]) -> bool:
    """No names stand for all, and "tsplit" also for the probe "tsplit, large"."""
    return not names or subject in names or subject.partition(", ")[0] in names


def noted(subject: str, text: str) -> Verdict:
    return Verdict([Finding(NOTE, subject, text)])


def unjudged(subject: str, reason: str) -> Verdict:
    return Verdict([Finding(UNJUDGED, subject, reason, "")])
