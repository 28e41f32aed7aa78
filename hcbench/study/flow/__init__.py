"""The jobs, which of them are due, and all that knows Snakemake."""
