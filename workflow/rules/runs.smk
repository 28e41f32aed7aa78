rule clusterings:
    """Own the folder of stored runs, so that --delete-all-output and --forceall discard them."""
    output:
        directory(PATHS.clusterings),
    log:
        log_file("clusterings"),
    conda:
        "../../environment.yml"
    localrule: True
    shell:
        "mkdir -p {output:q}"


rule data:
    """Generate or fetch one entry of `datasets`, and store the matrices that the methods will see."""
    input:
        WIRING.inputs("data"),
    output:
        PATHS.stamp("data", "{entry}"),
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


rule cluster:
    """Run a batch of one method's variants. Runs whose stored result is still current are not repeated."""
    input:
        WIRING.inputs("cluster"),
    output:
        PATHS.stamp("cluster", "{batch}"),
    log:
        log_file("runs/{batch}"),
    conda:
        "../../environment.yml"
    threads: lambda wildcards: STUDY.batches[wildcards.batch][0].variant.threads
    resources:
        mem_mb=STUDY.limits["memory_mb"] + 500,
        runtime=lambda wildcards: STUDY.batch_minutes(wildcards.batch),
    shell:
        job("cluster {wildcards.batch:q}")
