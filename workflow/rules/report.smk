rule figures:
    """Draw the study's figures."""
    input:
        PATHS.runs_table,
        PATHS.scores_table,
    output:
        report(
            directory(PATHS.figures),
            patterns=["{name}.png"],
            caption="../report/figure.rst",
            category="Figures",
        ),
    params:
        code=wiring.source_digest("hcbench.study.figures"),
    log:
        log_file("figures"),
    conda:
        "../../environment.yml"
    threads: 2
    resources:
        mem_mb=4000,
        runtime=20,
    shell:
        job("figures")


rule page:
    """Write the self-contained report."""
    input:
        PATHS.runs_table,
        PATHS.scores_table,
        PATHS.figures,
        PATHS.claims_table if STUDY.config["papers"] else [],
        if_stale(PATHS.report),
    output:
        report(PATHS.report, caption="../report/page.rst", category="Report"),
    params:
        fingerprint=STUDY.report_fingerprint(),
    log:
        log_file("page"),
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        job("page")


rule findings:
    """Renew the small tables and figures that the repository shows under results/findings."""
    input:
        PATHS.report,
        PATHS.claims_table,
    log:
        log_file("findings"),
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        job("findings")
