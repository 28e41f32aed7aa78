"""The speed benchmark: each method beside its fastest peer. Run ``python -m hcbench.study.speed``."""

from hcbench.study.planning.code import code_digest


def speed_code() -> str:
    """A digest of all that is timed, by which the report knows timings of earlier code."""
    return code_digest("hcbench.study.speed.cases")
