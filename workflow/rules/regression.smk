# These targets run the gate study, or a user's own, in a folder apart. They have no output, and so judge
# afresh each time.
for target, action in {"regression": "check", "quality_gate": "quality", "speed_gate": "speed", "baseline": "renew"}.items():

    rule:
        name:
            target
        params:
            action=action,
            baseline=STUDY.config["baseline"],
            config=PATHS.config,
            results=f"{PATHS.root}/regression",
        log:
            log_file(target),
        conda:
            "../../environment.yml"
        # Timed jobs share their cores with no other job.
        threads: WIRING.cores
        resources:
            mem_mb=9000,
            runtime=120,
        shell:
            python(
                "hcbench.study.regression {params.action} --started {params.config:q} "
                "--baseline {params.baseline:q} --results {params.results:q} 2>&1 | tee {log:q}"
            )
