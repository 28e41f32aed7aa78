rule timings:
    """Time each method beside its peers. No other job shares its cores."""
    input:
        WIRING.inputs("timings"),
    output:
        PATHS.stamp("timings"),
        PATHS.speed_tables,
    log:
        log_file("timings"),
    conda:
        "../../environment.yml"
    threads: WIRING.cores
    resources:
        mem_mb=12000,
        runtime=60,
    shell:
        job("timings")


rule speed:
    """The speed benchmark, and the report again with its chapter."""
    input:
        PATHS.stamp("timings"),
        PATHS.stamp("page"),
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
