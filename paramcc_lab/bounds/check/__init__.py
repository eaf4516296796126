"""The certificate checkers: plain NumPy, which imports no solver.

`proof.proved_excess` is the way in. Each family's module opens with the inequality that its
certificates rest on. Its ``derive(problem, certificate)`` returns a number that no clustering's
cost above the floor is below, or raises `VerificationError`. `ledger` states how much is allowed
for rounding. Every refusal is a call of `arrays.require`, and the tests switch each one off.
"""
