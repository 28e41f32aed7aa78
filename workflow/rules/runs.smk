rule data:
    """Generate or fetch one entry of `datasets`, and store the matrices that the methods will see."""
    input:
        lambda wildcards: STUDY.own_files(wildcards.entry),
        if_stale(PATHS.data),
    output:
        PATHS.data("{entry}"),
    params:
        fingerprint=lambda wildcards: STUDY.data_fingerprint(wildcards.entry),
    log:
        log_file("data/{entry}"),
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=4000,
        runtime=20,
    shell:
        job("data {wildcards.entry:q}")


rule warm_up:
    """Compile the kernels once, before the runs need them."""
    input:
        ancient([PATHS.data(entry) for entry in STUDY.entries]),
    output:
        touch(PATHS.warm),
    log:
        log_file("warm_up"),
    conda:
        "../../environment.yml"
    threads: 2
    resources:
        mem_mb=4000,
        runtime=20,
    shell:
        job("warm_up")


rule cluster:
    """Run a batch of one method's variants. Runs whose stored result is still valid are not repeated."""
    input:
        data=lambda wildcards: [PATHS.data(entry) for entry in STUDY.batches[wildcards.batch].entries],
        warm=ancient(PATHS.warm),
        stale=if_stale(PATHS.batch),
    output:
        PATHS.batch("{batch}"),
    params:
        fingerprint=lambda wildcards: STUDY.batch_fingerprint(wildcards.batch),
    log:
        log_file("runs/{batch}"),
    conda:
        "../../environment.yml"
    threads: lambda wildcards: STUDY.batches[wildcards.batch].threads
    resources:
        mem_mb=STUDY.limits["memory_mb"] + 500,
        runtime=lambda wildcards: STUDY.batch_minutes(wildcards.batch),
    shell:
        job("cluster {wildcards.batch:q}")
