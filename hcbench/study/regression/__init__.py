"""Did quality or speed get worse? ``hcbench compare`` judges; ``python -m`` of this package measures."""
