"""What a paper's chapter declares: experiments make tables; plots and claims only read them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hcbench.datasets import Dataset

Tables = Mapping[str, pd.DataFrame]
Measure = Callable[[Tables], Any]

OWN, REDRAWN, DIRECTION, ABSOLUTE, TIMING, TARGET, NONE = EVIDENCE = (
    "own data",
    "redrawn data",
    "other data, direction",
    "other data, absolute",
    "timing",
    "target",
    "none",
)


@dataclass(frozen=True)
class Context:
    """``load(name, seed=, **params)`` gives a data set. Without ``full``, run in a second or two."""

    load: Callable[..., "Dataset"]
    full: bool


@dataclass(frozen=True)
class Experiment:
    """Returns tidy tables by name. If a data set is unavailable, what reads its tables is left out."""

    name: str
    run: Callable[[Context], dict[str, pd.DataFrame]]
    #: The real data sets that it loads, which are part of its fingerprint.
    datasets: tuple[str, ...] = ()
    #: Whether it measures time, and so shares its cores with no other job. If not, it gets one core.
    timed: bool = True


@dataclass(frozen=True)
class Plot:
    name: str
    caption: str
    draw: Callable[[Tables], "Figure"]


@dataclass(frozen=True)
class Summary:
    """A small table for the report, such as the paper's own with our values beside it."""

    caption: str
    make: Callable[[Tables], pd.DataFrame]


@dataclass(frozen=True)
class Claim:
    """A published figure, how we measure it, and how near is near enough. docs/papers.md has the rule.

    ``measure`` returns one value for each independent unit (a seed, a setting, a study), or a single
    value. ``sense`` says which side of ``published`` agrees. A bound that is stated has no tolerance.
    """

    claim: str
    where: str
    published: float
    tolerance: float = 0.0
    sense: Literal["near", "at least", "at most"] = "near"
    measure: Measure | None = None
    #: The data used where the paper's cannot be had.
    stand_in: str = ""
    #: Why the claim cannot be tested; such a claim has no ``measure``.
    untestable: str = ""
    #: What helps to read the result. It must stay true whatever a rerun measures.
    comment: str = ""
    #: What the verdict rests on: one of ``EVIDENCE``.
    evidence: str = field(kw_only=True)
    #: A second reading, which is judged and shown but not counted.
    other: "Claim | None" = None

    def also(self, reading: str, **changes: Any) -> "Claim":
        """This claim with a second reading, which differs from it by ``changes``."""
        return replace(self, other=replace(self, claim=reading, **changes))


# A claim is made by the function that is named for its evidence.
own, redrawn, direction, absolute, timing, untestable = (
    partial(Claim, evidence=kind) for kind in (OWN, REDRAWN, DIRECTION, ABSOLUTE, TIMING, NONE)
)


def target(
    quantity: str, sense: Literal["at least", "at most"], bound: float, measure: Measure, comment: str = ""
) -> Claim:
    """A target for one of our own methods. It has no tolerance."""
    return Claim(quantity, "Target", bound, 0, sense, measure, comment=comment, evidence=TARGET)


@dataclass(frozen=True)
class Paper:
    key: str
    title: str
    citation: str
    introduction: str
    experiments: Sequence[Experiment]
    claims: Sequence[Claim]
    plots: Sequence[Plot] = ()
    summaries: Sequence[Summary] = ()
