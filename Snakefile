"""The hcbench study: data sets -> runs -> stored clusterings -> scores -> tables -> report."""

from snakemake.utils import min_version

min_version("9.20")


include: "workflow/rules/common.smk"


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        PATHS.runs_table,
        PATHS.scores_table,
        PATHS.report,
        WIRING.outcome("page"),


include: "workflow/rules/runs.smk"
include: "workflow/rules/scores.smk"
include: "workflow/rules/papers.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/speed.smk"
include: "workflow/rules/regression.smk"
