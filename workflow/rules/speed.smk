from hcbench.methods.table import METHODS


rule timings:
    """Time each method beside its peers. No other job shares its cores, and it waits for the study."""
    input:
        ancient(PATHS.report),
    output:
        f"{PATHS.root}/tables/speed.parquet",
        f"{PATHS.root}/tables/speed_targets.parquet",
    params:
        code=wiring.source_digest(
            "hcbench.study.speed.__main__", "hcbench.metrics", *(method.module for method in METHODS.values())
        ),
    log:
        log_file("timings"),
    conda:
        "../../environment.yml"
    threads: workflow.cores if wiring.is_local(workflow) else 2
    resources:
        mem_mb=12000,
        runtime=60,
    shell:
        job("timings")


rule speed:
    """The speed benchmark, and the report again with its chapter."""
    input:
        rules.timings.output,
        PATHS.report,
    log:
        log_file("speed"),
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        job("page")
