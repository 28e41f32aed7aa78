rule paper:
    """Repeat one paper's experiments, judge its claims and draw its figures."""
    input:
        ancient(PATHS.warm) if STUDY.config["papers"] else [],
        if_stale(PATHS.chapter),
    output:
        PATHS.chapter("{paper}"),
    params:
        fingerprint=lambda wildcards: STUDY.paper_fingerprint(wildcards.paper),
    log:
        log_file("papers/{paper}"),
    conda:
        "../../environment.yml"
    # Some claims are about time, so a paper shares its cores with no other job.
    threads: workflow.cores if wiring.is_local(workflow) else 2
    resources:
        mem_mb=12000,
        runtime=60,
    shell:
        job("paper {wildcards.paper:q}")


# Each paper is a target of its own: `snakemake --cores 2 tsplit`.
for paper in wiring.PAPERS:

    rule:
        name:
            paper
        input:
            PATHS.chapter(paper),


rule claims:
    """Gather claims.parquet."""
    input:
        [PATHS.chapter(paper) for paper in STUDY.config["papers"]],
        if_stale(PATHS.claims_table),
    output:
        PATHS.claims_table,
    log:
        log_file("claims"),
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        job("claims")
