# Snakemake reads this profile by itself. It lets a killed study resume with the same command.
rerun-incomplete: true
# The study decides from its own fingerprints what is due, so Snakemake's records must not add to that.
rerun-triggers: mtime
# Snakemake's lock outlives a killed process. The study takes one that does not, on its results folder.
nolock: true
# The default solver starts a process for each decision, which costs more than it saves here.
scheduler: greedy
