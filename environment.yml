# conda env create -f environment.yml && conda activate hcbench
# The pins are those of `make`. All jobs run in the environment that Snakemake itself is in.
name: hcbench
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
