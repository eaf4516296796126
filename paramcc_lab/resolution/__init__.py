"""How the best clustering changes with a parameter, and which value to choose."""
