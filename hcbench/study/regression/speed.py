"""The speed gate: times in yardsticks of the same run, before and after."""

import numpy as np
import pandas as pd

from hcbench.core.types import Floats
from hcbench.methods.table import METHODS
from hcbench.study.regression.quality import RUN_KEY
from hcbench.study.regression.verdict import BETTER, NOTE, UNJUDGED, WORSE, Finding, Verdict, unjudged

#: The least slowdown that counts, and the one that a pass must rule out.
SAME_PROCESSOR = (1.15, 1.3)
#: Another processor favours some kinds of code, which no yardstick cancels entirely.
OTHER_PROCESSOR = (1.5, 2.0)
FEWEST_ROUNDS = 7
_Z = 2.576  # 99%, two-sided

# A study's own times are single, short, and taken while other jobs run.
_SINGLE_SLOWDOWN = 1.25
_SINGLE_SECONDS = 0.05
_FEWEST_VARIANTS = 5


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
    same = set(base["cpu"]) == set(new["cpu"])
    least, ruled_out = SAME_PROCESSOR if same else OTHER_PROCESSOR
    findings = [] if same else [Finding(NOTE, "speed", f"another processor, so only {least}x or more counts")]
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
            if factor >= least and low > np.sqrt(least):
                findings.append(Finding(WORSE, str(probe), text))
            elif high >= ruled_out:
                findings.append(
                    Finding(UNJUDGED, str(probe), f"{text}; too noisy, time it on a quiet machine")
                )
            elif factor <= 1 / least and high < 1 / np.sqrt(least):
                findings.append(Finding(BETTER, str(probe), text))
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
    same_cpu = "cpu_base" in runs and (runs["cpu_base"] == runs["cpu"]).all()
    findings = []
    for variant, row in variants.iterrows():
        others = variants.drop(variant)
        yardstick = _yardstick(others, same_cpu)
        if yardstick is None:
            return unjudged(
                "speed", "no probe timings, and too few variants to serve as each other's yardstick"
            )
        factor = np.exp(row["change"] - yardstick)
        scatter = 1.4826 * (others["change"] - others["change"].median()).abs().median()
        noise = np.exp(5 * scatter) if len(others) >= _FEWEST_VARIANTS else OTHER_PROCESSOR[0]
        change = max(factor, 1 / factor)
        if change >= least and abs(factor - 1) * row["seconds"] >= _SINGLE_SECONDS:
            kind = NOTE if change < noise else WORSE if factor > 1 else BETTER
            doubt = ", within the noise of single runs" if kind == NOTE else ""
            findings.append(Finding(kind, str(variant), f"takes {factor:.2f}x the time{doubt}"))
    if variants.empty:
        return unjudged("speed", "no run was timed on both sides")
    return Verdict(findings, [f"the times of {len(runs):,} single runs, which show only large changes"])


def _yardstick(others: pd.DataFrame, same_cpu: bool) -> float | None:
    """How the machine's speed changed, going by other libraries' code, or else by the other variants."""
    baselines = [name for name, method in METHODS.items() if method.is_baseline]
    libraries = others[others["method"].isin(baselines)]
    for witnesses in (libraries, others):
        if len(witnesses) >= 2:
            # Of two, one that changed itself would shift the median; the steadier is believed.
            return min(witnesses["change"], key=abs) if len(witnesses) == 2 else witnesses["change"].median()
    return 0.0 if same_cpu else None
