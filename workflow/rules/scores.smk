rule score:
    """Score the stored clusterings of one entry of `datasets`."""
    input:
        WIRING.inputs("score"),
    output:
        PATHS.stamp("score", "{entry}"),
    log:
        log_file("scores/{entry}"),
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    shell:
        job("score {wildcards.entry:q}")


rule gather:
    """Gather runs.parquet and scores.parquet."""
    input:
        WIRING.inputs("tables"),
    output:
        PATHS.stamp("tables"),
        PATHS.runs_table,
        PATHS.scores_table,
    log:
        log_file("tables"),
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        job("tables")


rule outcome:
    """Fail if every run failed, or with `fail_on_error` if any did."""
    input:
        WIRING.inputs("outcome"),
    output:
        PATHS.stamp("outcome", "{last}"),
    log:
        log_file("outcome/{last}"),
    conda:
        "../../environment.yml"
    localrule: True
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        job("outcome {wildcards.last:q}")


rule tables:
    input:
        PATHS.runs_table,
        PATHS.scores_table,
        WIRING.outcome("tables"),
