"""The inequalities on which the proofs of some approximation factors rest.

On a few nodes, even the worst clustering is often within a large proved factor, so the factor alone
would pass any method. The proofs bound the cost piece by piece, and a wrong method breaks those
smaller bounds on small instances too.
"""
