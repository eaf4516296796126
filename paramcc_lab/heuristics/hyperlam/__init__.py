"""Finding clusterings of a hypergraph."""
