"""Finding clusterings for the pairwise problems."""
