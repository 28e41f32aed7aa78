"""From a matrix to clusters, pictures and tables: the work behind `hcbench cluster` and `clustermap`."""
