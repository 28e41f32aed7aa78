rule figures:
    """Draw the study's figures."""
    input:
        WIRING.inputs("figures"),
    output:
        PATHS.stamp("figures"),
        report(
            directory(PATHS.figures),
            patterns=["{name}.png"],
            caption="../report/figure.rst",
            category="Figures",
        ),
    log:
        log_file("figures"),
    conda:
        "../../environment.yml"
    threads: 1
    resources:
        mem_mb=4000,
        runtime=20,
    shell:
        job("figures")


rule page:
    """Write the self-contained report."""
    input:
        WIRING.inputs("page"),
    output:
        PATHS.stamp("page"),
        report(PATHS.report, caption="../report/page.rst", category="Report"),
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
        PATHS.stamp("page"),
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
