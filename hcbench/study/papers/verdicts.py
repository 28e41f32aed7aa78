"""Verdicts on the papers' claims and on our own targets: the rule, and how they are counted and shown."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from hcbench.study.papers.base import ABSOLUTE, EVIDENCE, NONE, TARGET, Claim, Tables
from hcbench.study.planning.config import OURS

VERDICTS = (
    "reproduced",
    "partly",
    "inconclusive",
    "not reproduced",
    "not comparable",
    "met",
    "missed",
    "not testable",
)
RULE = (
    "A paper's claim is reproduced if our whole 95% interval lies within the tolerance of the published "
    "value, and inconclusive if only part of it does. If none of it does, the claim is partly reproduced "
    "when our mean misses by at most twice the tolerance, and otherwise not reproduced. A bound, such as "
    '"over ten times", has no tolerance. An absolute figure that we could measure only on other data is '
    "shown, but is not comparable. Our own targets are counted apart: each is met or missed by its mean."
)
_ROUNDING = 1e-12
_NOT_RECORDED = "not recorded"
_OF_OTHER_READING = ("published", "sense", "tolerance", "measured", "low", "high", "n", "verdict")


class MissingTable(LookupError):
    """A table was not made, because its experiment had no data. The argument says why."""


def judge(claim: Claim, tables: Tables) -> dict[str, Any]:
    """A row of claims.parquet, but for the paper's name."""
    row = _judge_reading(claim, tables)
    other = _judge_reading(claim.other or Claim("", "", np.nan, evidence=NONE), tables)
    if claim.other is None:
        other |= {"sense": "", "verdict": ""}
    return row | {"other_reading": other["claim"]} | {f"other_{key}": other[key] for key in _OF_OTHER_READING}


def _judge_reading(claim: Claim, tables: Tables) -> dict[str, Any]:
    row = {
        "claim": claim.claim,
        "where": claim.where,
        "published": float(claim.published),
        "measured": np.nan,
        "low": np.nan,
        "high": np.nan,
        "n": 0,
        "sense": claim.sense,
        "tolerance": float(claim.tolerance),
        "verdict": "not testable",
        "reason": claim.untestable,
        "stand_in": claim.stand_in,
        "comment": claim.comment,
        "evidence": TARGET if claim.evidence == TARGET else NONE,
    }
    if claim.measure is None:
        return row
    try:
        values = np.asarray(claim.measure(tables), dtype=np.float64).ravel()
    except MissingTable as missing:
        return row | {"reason": str(missing), "comment": ""}
    if not values.size or not np.isfinite(values).all():
        return row | {"reason": "the experiment gave no defined value", "comment": ""}
    mean, low, high = mean_interval(values)
    measured = {"measured": mean, "low": low, "high": high, "n": values.size, "evidence": claim.evidence}
    return row | measured | {"verdict": verdict(claim, mean, low, high)}


def mean_interval(values: np.ndarray) -> tuple[float, float, float]:
    """The mean and its 95% Student interval; a single value is its own interval."""
    mean, n = float(values.mean()), len(values)
    half = float(stdtrit(n - 1, 0.975) * values.std(ddof=1) / np.sqrt(n)) if n > 1 else 0.0
    return mean, mean - half, mean + half


def verdict(claim: Claim, mean: float, low: float, high: float) -> str:
    """See ``RULE``."""

    def miss(value: float) -> float:
        return _miss(value, claim.published, claim.sense)

    if claim.evidence == TARGET:
        return "met" if miss(mean) <= 0 else "missed"
    if claim.evidence == ABSOLUTE:
        return "not comparable"
    if max(miss(low), miss(high)) <= claim.tolerance:
        return "reproduced"
    if miss(min(max(claim.published, low), high)) <= claim.tolerance:
        return "inconclusive"
    return "partly" if miss(mean) <= 2 * claim.tolerance else "not reproduced"


def _miss(value: float, published: float, sense: str) -> float:
    excess = value - published
    return {"near": abs(excess), "at least": -excess, "at most": excess}[sense] - _ROUNDING


def _complete(claims: pd.DataFrame) -> pd.DataFrame:
    """Fill in what a table of the first release lacks. Its papers' verdicts stay as they were stored."""
    if "evidence" in claims:
        return claims
    ours, tested = claims["paper"].isin(OURS), claims["verdict"] != "not testable"
    met = np.where(claims["verdict"] == "reproduced", "met", "missed")
    return claims.assign(
        evidence=np.select([ours, tested], [TARGET, _NOT_RECORDED], NONE),
        verdict=claims["verdict"].mask(ours & tested, met),
        other_reading="",
    )


def count_verdicts(claims: pd.DataFrame) -> str:
    """Such as "12 reproduced, 3 inconclusive"."""
    counts = _complete(claims)["verdict"].value_counts()
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if verdict in counts)


def verdicts_by_evidence(claims: pd.DataFrame) -> pd.DataFrame:
    """Counts of the papers' claims: a row for each kind of ``evidence``, a column for each verdict given.

    Our own targets are left out; ``count_verdicts`` of their rows counts them.
    """
    papers = _complete(claims).query("evidence != @TARGET")
    counts = pd.crosstab(papers["evidence"].to_numpy(), papers["verdict"].to_numpy())
    kinds = [kind for kind in (_NOT_RECORDED, *EVIDENCE) if kind in counts.index]
    counts = counts.loc[kinds, [verdict for verdict in VERDICTS if verdict in counts]]
    return counts.rename_axis(index="evidence", columns=None).reset_index()


def claims_view(claims: pd.DataFrame) -> pd.DataFrame:
    """One chapter's claims as its reader sees them. A second reading has the row below its claim."""
    rows = []
    for number, claim in enumerate(_complete(claims).to_dict("records"), 1):
        title = claim["claim"] + ("" if claim["evidence"] == TARGET else f" ({claim['where']})")
        rows.append({"no.": str(number), **_shown(title, claim)})
        if claim["other_reading"]:
            other = claim | {key: claim[f"other_{key}"] for key in _OF_OTHER_READING}
            rows.append({"no.": f"{number}b", **_shown(f"Second reading. {claim['other_reading']}", other)})
    return pd.DataFrame(rows)


def _shown(title: str, claim: dict[Any, Any]) -> dict[str, Any]:
    figure, sense = f"{claim['published']:.4g}", claim["sense"]
    if np.isnan(claim["published"]):
        figure = ""
    elif sense != "near":
        sign, side = ("\u2265", "more") if sense == "at least" else ("\u2264", "less")
        figure = f"about {figure}, or {side}" if claim["tolerance"] else f"{sign} {figure}"
    interval = f"{claim['low']:.3g} to {claim['high']:.3g}" if claim["n"] > 1 else ""
    found = {"ours": claim["measured"], "95% interval": interval}
    if claim["evidence"] == TARGET:
        return {"quantity": title, "target": figure, **found, "verdict": claim["verdict"]}
    tolerance = claim["tolerance"] if claim["n"] and claim["evidence"] != ABSOLUTE else np.nan
    judged = {"evidence": claim["evidence"], "verdict": claim["verdict"]}
    return {"claim": title, "published": figure, "tolerance": tolerance, **found, **judged}


def notes(claims: pd.DataFrame) -> list[str]:
    """The notes under one chapter's ``claims_view``. Claims with the same note share it."""
    numbers: dict[str, list[str]] = {}
    for number, claim in enumerate(_complete(claims).itertuples(), 1):
        unclear = claim.evidence == TARGET and claim.low < claim.published < claim.high
        parts = [
            claim.reason and f"Not testable: {claim.reason}",
            claim.stand_in and f"Stand-in: {claim.stand_in}",
            unclear and "The interval includes the target, so chance could turn this verdict",
            claim.comment,
        ]
        if note := " ".join(f"{part.rstrip('.')}." for part in parts if part):
            numbers.setdefault(note, []).append(str(number))
    return [f"No. {', '.join(sharing)}. {note}" for note, sharing in numbers.items()]
