"""Each paper's experiments, figures and claims."""
