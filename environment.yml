# conda env create -f environment.yml && conda activate hcbench
# The pins are those of `make`; Snakemake's --sdm conda uses this file too.
name: hcbench
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
