"""Stored times, for a comparison in which one side's code cannot be run. They must be from one processor."""

import numpy as np
import pandas as pd

from hcbench.core.types import Floats
from hcbench.methods.table import METHODS
from hcbench.study.regression.quality import RUN_KEY
from hcbench.study.regression.verdict import BETTER, NOTE, UNJUDGED, WORSE, Finding, Verdict, unjudged

#: The least slowdown that counts, and the one that a pass must rule out.
LEAST, RULED_OUT = 1.15, 1.3
FEWEST_ROUNDS = 7
_Z = 2.576  # 99%, two-sided

# A study's own times are single, short, and taken while other jobs run.
_SINGLE_SLOWDOWN = 1.25
_SINGLE_SECONDS = 0.05
_FEWEST_VARIANTS = 5
_NOISE_OF_FEW = 1.5
# Each favours some kinds of code, which no yardstick cancels.
_OTHER_PROCESSOR = "was not judged: the times are from different processors; compare with a git revision"


def shift(base: Floats, new: Floats) -> tuple[float, float, float]:
    """Hodges and Lehmann's estimate of new over base, and its 99% Mann-Whitney interval."""
    ratios = np.sort((new[:, None] / base).ravel())
    m, n = len(base), len(new)
    rank = max(int(m * n / 2 - _Z * np.sqrt(m * n * (m + n + 1) / 12)), 1)
    return float(np.median(ratios)), float(ratios[rank - 1]), float(ratios[-rank])


def judge_probes(base: pd.DataFrame, new: pd.DataFrame) -> Verdict:
    """Compare two tables of probe timings."""
    if base.empty or new.empty:
        return unjudged("speed", "a table of timings is empty")
    if set(base["version"]) != set(new["version"]):
        return unjudged("speed", "the probes have changed since the baseline; renew it")
    if set(base["cpu"]) != set(new["cpu"]):
        return unjudged("speed", _OTHER_PROCESSOR)
    findings = []
    compared = 0
    for probe, before in base.dropna(subset="seconds").groupby("probe", sort=False):
        after = new[new["probe"] == probe]
        if after["seconds"].isna().any():
            findings.append(Finding(WORSE, str(probe), f"now fails: {after['message'].iloc[0]}"))
        elif min(len(before), len(after)) < FEWEST_ROUNDS:
            findings.append(Finding(UNJUDGED, str(probe), f"fewer than {FEWEST_ROUNDS} timings"))
        else:
            compared += 1
            factor, low, high = shift(in_yardsticks(before), in_yardsticks(after))
            text = f"takes {factor:.2f}x the time ({low:.2f} to {high:.2f})"
            if factor >= LEAST and low > np.sqrt(LEAST):
                findings.append(Finding(WORSE, str(probe), text, "yardsticks"))
            elif high >= RULED_OUT:
                findings.append(
                    Finding(UNJUDGED, str(probe), f"{text}; too noisy, time it on a quiet machine")
                )
            elif factor <= 1 / LEAST and high < 1 / np.sqrt(LEAST):
                findings.append(Finding(BETTER, str(probe), text, "yardsticks"))
    if not compared:
        return Verdict(findings) + unjudged("speed", "no probe was timed on both sides")
    return Verdict(findings, [f"the speed of {compared} probes"])


def in_yardsticks(timings: pd.DataFrame) -> Floats:
    return (timings["seconds"] / timings["yardstick"]).to_numpy(float)


def judge_runs(base: pd.DataFrame, new: pd.DataFrame, least: float = _SINGLE_SLOWDOWN) -> Verdict:
    """Compare the studies' own times, which show only changes of ``least`` or more.

    How far the variants scatter about their median measures the noise.
    """
    runs = base.merge(new, on=RUN_KEY, suffixes=("_base", ""))
    timed = (runs["status_base"] == "ok") & (runs["status"] == "ok")
    runs = runs[timed & (runs["seconds_base"] > 0) & (runs["seconds"] > 0)]
    runs = runs.assign(change=np.log(runs["seconds"] / runs["seconds_base"]))
    variants = runs.groupby("variant").agg(
        change=("change", "median"), seconds=("seconds_base", "sum"), method=("method", "first")
    )
    if "cpu_base" in runs and (runs["cpu_base"] != runs["cpu"]).any():
        return unjudged("speed", _OTHER_PROCESSOR)
    findings = []
    for variant, row in variants.iterrows():
        others = variants.drop(variant)
        factor = np.exp(row["change"] - _yardstick(others))
        scatter = 1.4826 * (others["change"] - others["change"].median()).abs().median()
        noise = np.exp(5 * scatter) if len(others) >= _FEWEST_VARIANTS else _NOISE_OF_FEW
        change = max(factor, 1 / factor)
        if change >= least and abs(factor - 1) * row["seconds"] >= _SINGLE_SECONDS:
            kind = NOTE if change < noise else WORSE if factor > 1 else BETTER
            doubt = ", within the noise of single runs" if kind == NOTE else ""
            findings.append(Finding(kind, str(variant), f"takes {factor:.2f}x the time{doubt}", "yardsticks"))
    if variants.empty:
        return unjudged("speed", "no run was timed on both sides")
    return Verdict(findings, [f"the times of {len(runs):,} single runs, which show only large changes"])


def _yardstick(others: pd.DataFrame) -> float:
    """How the machine's speed changed, going by other libraries' code, or else by the other variants."""
    baselines = [name for name, method in METHODS.items() if method.is_baseline]
    libraries = others[others["method"].isin(baselines)]
    for witnesses in (libraries, others):
        if len(witnesses) >= 2:
            # Of two, one that changed itself would shift the median; the steadier is believed.
            return min(witnesses["change"], key=abs) if len(witnesses) == 2 else witnesses["change"].median()
    return 0.0
