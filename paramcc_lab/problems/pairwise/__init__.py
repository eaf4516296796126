"""The five problems whose cost is a sum over pairs of nodes, and their one form."""
