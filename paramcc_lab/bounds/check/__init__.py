"""The certificate checkers, a module per family: plain NumPy, sharing no code with the solvers.

Each module has ``derive(problem, certificate)``, which returns the bound that the certificate's
arrays prove before rounding, and ``check_unit(problem, unit)``. Both raise `VerificationError`.
"""
