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
        mirrors=os.pathsep.join(map(str, STUDY.sources.mirrors)),
        offline="1" if STUDY.sources.offline else "",
    log:
        log_file("timings"),
    conda:
        "../../environment.yml"
    threads: workflow.cores if wiring.is_local(workflow) else 2
    resources:
        mem_mb=12000,
        runtime=60,
    shell:
        "HCBENCH_MIRRORS={params.mirrors:q} HCBENCH_OFFLINE={params.offline:q} "
        "{PYTHON:q} -m hcbench.study.speed {PATHS.root:q} 2>&1 | tee {log:q}"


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
        "{JOB:q} {log:q} {threads} page"
