"""`solve` and its companions, and a solver class for each family of problems.

`table.solver_for` finds a problem's solver. `base.Solver` says what each one offers.
"""
