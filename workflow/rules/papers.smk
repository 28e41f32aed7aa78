from hcbench.study.planning.config import PAPERS


rule experiment:
    """Repeat one experiment of a paper. One that measures time shares its cores with no other job."""
    input:
        WIRING.inputs("experiment"),
    output:
        PATHS.stamp("experiment", "{experiment}"),
    log:
        log_file("experiments/{experiment}"),
    conda:
        "../../environment.yml"
    threads: experiment_threads
    resources:
        mem_mb=12000,
        runtime=60,
    shell:
        job("experiment {wildcards.experiment:q}")


rule paper:
    """Judge a paper's claims and draw its figures."""
    input:
        WIRING.inputs("paper"),
    output:
        PATHS.stamp("paper", "{paper}"),
        PATHS.chapter("{paper}"),
    log:
        log_file("papers/{paper}"),
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        job("paper {wildcards.paper:q}")


# Each paper is a target of its own: `snakemake --cores 2 tsplit`.
for paper in PAPERS:

    rule:
        name:
            paper
        input:
            PATHS.stamp("paper", paper),
            PATHS.chapter(paper),


rule claims:
    """Gather claims.parquet."""
    input:
        WIRING.inputs("claims"),
    output:
        PATHS.stamp("claims"),
        PATHS.claims_table,
    log:
        log_file("claims"),
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        job("claims")
