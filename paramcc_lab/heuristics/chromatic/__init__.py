"""Finding clusterings of a graph with coloured edges."""
