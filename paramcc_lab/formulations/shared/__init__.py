"""What the families' models share, and HiGHS's branching on them."""
