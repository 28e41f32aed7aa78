rule score:
    """Score the stored clusterings of one entry of `datasets`."""
    input:
        PATHS.data("{entry}"),
        lambda wildcards: [PATHS.batch(batch) for batch in STUDY.batches_of(wildcards.entry)],
        if_stale(PATHS.scores),
    output:
        PATHS.scores("{entry}"),
    params:
        fingerprint=lambda wildcards: STUDY.score_fingerprint(wildcards.entry),
    log:
        log_file("scores/{entry}"),
    conda:
        "../../environment.yml"
    threads: 2
    resources:
        mem_mb=4000,
        runtime=60,
    shell:
        job("score {wildcards.entry:q}")


rule tables:
    """Gather runs.parquet and scores.parquet."""
    input:
        [PATHS.batch(batch) for batch in STUDY.batches],
        [PATHS.scores(entry) for entry in STUDY.entries],
        if_stale(PATHS.runs_table, PATHS.scores_table),
    output:
        PATHS.runs_table,
        PATHS.scores_table,
    params:
        code=wiring.source_digest("hcbench.study.collect"),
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
