"""The quality gate: the same runs, paired by seed, before and after."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from hcbench.core.types import Floats
from hcbench.study.planning.metric_table import METRICS
from hcbench.study.regression.verdict import (
    BETTER,
    NOTE,
    UNJUDGED,
    WORSE,
    Finding,
    Measure,
    Verdict,
    unjudged,
)
from hcbench.study.store.records import FAILED

#: A mean score must move by this much; one that is above 1, by this share of itself.
TOLERANCE = 0.01
# A loss this large does not pass merely because the seeds disagree on it.
_LARGE_LOSS = 0.05
# The same clustering keeps its score to this share, on any processor.
_ROUNDING = 1e-6
_LACKING = "^the data set is unavailable| is not installed$"
RUN_KEY = ["dataset", "variant", "seed"]
CHECKSUM = "clustering_sha256"


def judge_quality(
    base_runs: pd.DataFrame,
    base_scores: pd.DataFrame,
    new_runs: pd.DataFrame,
    new_scores: pd.DataFrame,
    as_at_hand: bool = False,
) -> Verdict:
    """List the runs that stopped working and the scores that moved, a line for each variant and kind.

    With ``as_at_hand``, what this machine lacks is only noted, even if the baseline has it.
    """
    runs = base_runs.merge(new_runs, on=RUN_KEY, how="outer", suffixes=("_base", ""))
    messages = runs["message"].fillna("") if "message" in runs else pd.Series("", runs.index)
    lacking = (runs["status"] == "skipped") & messages.str.contains(_LACKING)
    findings = _lacking(runs[lacking], as_at_hand)
    runs = runs[~lacking]
    both_ok = runs[(runs["status_base"] == "ok") & (runs["status"] == "ok")]
    old, new = both_ok[f"{CHECKSUM}_base"], both_ok[CHECKSUM]
    both_ok = both_ok[RUN_KEY].assign(is_known=(old != "") & (new != ""), is_same=(old != "") & (old == new))
    scores = (
        base_scores.merge(both_ok, on=RUN_KEY)
        .dropna(subset="value")
        .merge(new_scores, on=[*RUN_KEY, "metric"], how="left", suffixes=("_base", ""), indicator=True)
    )
    paired = scores[np.isfinite(scores["value"].astype(float))]
    lower = {name for name, metric in METRICS.items() if not metric.higher_is_better}
    lower.update(new_scores.attrs.get("lower_is_better", ()))  # a user's own metrics
    metrics = _changed_metrics(paired)
    # A metric that changed says nothing of the methods.
    sound = paired[~paired["metric"].isin([finding.subject for finding in metrics])]
    moved = _moved_scores(sound, lower)
    findings += [*_changed_runs(runs), *_lost_scores(scores.drop(paired.index)), *metrics, *moved]
    findings += _changed_clusterings(both_ok, moved)
    if paired.empty:
        return Verdict(findings) + unjudged("quality", "the two sides have no score in common")
    return Verdict(findings, [f"{len(paired):,} scores"], _measures(paired))


def _lacking(runs: pd.DataFrame, as_at_hand: bool) -> list[Finding]:
    findings = []
    for column, sign, what in (
        ("dataset", "unavailable", "the data are"),
        ("variant", "installed", "a library is"),
    ):
        if len(runs) and len(rows := runs[runs["message"].str.contains(sign)]):
            kind = UNJUDGED if (rows["status_base"] == "ok").any() and not as_at_hand else NOTE
            findings.append(Finding(kind, _some(rows[column], 4), f"not judged: {what} not at hand", ""))
    return findings


def _changed_metrics(paired: pd.DataFrame) -> list[Finding]:
    """A score that moves on the same clustering, whichever way, is no news of the method."""
    same = paired[paired["is_same"]]
    same = same.assign(
        move=(same["value"] - same["value_base"]).abs() / same["value_base"].abs().clip(lower=1)
    )
    findings = []
    for metric, rows in same[same["move"] > _ROUNDING].groupby("metric"):
        row = rows.nlargest(1, "move").iloc[0]
        example = "{value_base:.4f} -> {value:.4f} for {variant} on {dataset}".format_map(row)
        text = f"the metric, or what it compares with, changed: {example}"
        findings.append(
            Finding(WORSE, str(metric), f"{text}; {len(rows):,} unchanged clusterings score otherwise")
        )
    return findings


def _changed_clusterings(runs: pd.DataFrame, moved: list[Finding]) -> list[Finding]:
    findings, named = [], {finding.subject for finding in moved}
    changed = runs[runs["is_known"] & ~runs["is_same"] & ~runs["variant"].isin(named)]
    for variant, rows in changed.groupby("variant"):
        findings.append(Finding(NOTE, str(variant), f"another clustering of {_some(rows['dataset'])}"))
    if not runs["is_known"].all() and any(finding.kind == BETTER for finding in moved):
        text = "a side has no checksums of its clusterings, so a better score may come from a changed metric"
        findings.append(Finding(UNJUDGED, "quality", text, ""))
    return findings


def _measures(paired: pd.DataFrame) -> list[Measure]:
    gains = (paired["value"] - paired["value_base"]).where(paired["metric"] == "adjusted_rand")
    means = gains.groupby(paired["variant"]).mean()
    measures = [Measure("adjusted_rand", str(variant), gain) for variant, gain in means.items()]
    return measures + [Measure("metric", name, np.nan) for name in paired["metric"].unique()]


def _changed_runs(runs: pd.DataFrame) -> list[Finding]:
    was, now = runs["status_base"], runs["status"]
    changes = (
        (WORSE, now.isin(FAILED) & ~was.isin(FAILED), "now fails"),
        (UNJUDGED, (was == "ok") & (now.isna() | (now == "skipped")), "was not run"),
        (BETTER, was.isin(FAILED) & (now == "ok"), "no longer fails"),
        (NOTE, was.isin(FAILED) & now.isin(FAILED), "still fails"),
    )
    findings = []
    for kind, chosen, what in changes:
        for variant, rows in runs[chosen].groupby("variant"):
            reasons = rows["message"].dropna() if "message" in rows else []
            reason = next((f": {text.splitlines()[0]}" for text in reasons if text), "")
            findings.append(Finding(kind, str(variant), f"{what} on {_some(rows['dataset'])}{reason}"))
    if "input_sha256_base" in runs:
        other = runs[(was == "ok") & (now == "ok") & (runs["input_sha256_base"] != runs["input_sha256"])]
        if len(other):
            findings.append(Finding(NOTE, _some(other["dataset"]), "the input is not the baseline's"))
    if len(added := runs[(was != "ok") & ~was.isin(FAILED) & (now == "ok")]):
        findings.append(Finding(NOTE, _some(added["variant"]), f"{len(added)} runs are not in the baseline"))
    return findings


def _lost_scores(lost: pd.DataFrame) -> list[Finding]:
    findings = []
    for (variant, found), rows in lost.groupby(["variant", "_merge"], observed=True):
        kind, what = (WORSE, "became undefined") if found == "both" else (UNJUDGED, "was not scored")
        findings.append(
            Finding(kind, str(variant), f"{_some(rows['metric'])} {what} on {_some(rows['dataset'])}")
        )
    return findings


def _moved_scores(paired: pd.DataFrame, lower: set[str]) -> list[Finding]:
    moves: dict[tuple[str, str], list[tuple[bool, float, str]]] = {}
    for (variant, metric, dataset), rows in paired.groupby(["variant", "metric", "dataset"]):
        base, new = rows["value_base"].to_numpy(float), rows["value"].to_numpy(float)
        gains = (base - new if metric in lower else new - base) / max(1.0, abs(base.mean()))
        if abs(gains.mean()) >= TOLERANCE:
            if _seeds_agree(gains):
                kind = BETTER if gains.mean() > 0 else WORSE
            else:
                kind = UNJUDGED if gains.mean() <= -_LARGE_LOSS else NOTE
            text = f"{metric} {base.mean():.3f} -> {new.mean():.3f} on {dataset}"
            moves.setdefault((kind, str(variant)), []).append(
                (metric == "adjusted_rand", abs(gains.mean()), text)
            )
    findings = []
    for (kind, variant), listed in moves.items():
        more = f", and {len(listed) - 1} more" if len(listed) > 1 else ""
        doubt = " (the seeds disagree)" if kind in (NOTE, UNJUDGED) else ""
        findings.append(Finding(kind, variant, max(listed)[2] + more + doubt))
    return findings


def _seeds_agree(gains: Floats) -> bool:
    """No seed moved clearly the other way, or else a paired t-test at 5% (one-sided) finds the move."""
    forward = gains * np.sign(gains.mean())
    if forward.min() > -max(TOLERANCE, forward.mean() / 2):
        return True
    standard_error = forward.std(ddof=1) / np.sqrt(len(forward))
    return bool(forward.mean() > stdtrit(len(forward) - 1, 0.95) * standard_error)


def _some(names: pd.Series, most: int = 2) -> str:
    distinct = list(names.unique())
    return ", ".join(distinct[:most]) + (f" and {len(distinct) - most} more" if len(distinct) > most else "")
