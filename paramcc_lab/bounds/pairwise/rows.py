"""The certificate of the pairwise problems: 2-partition inequalities with multipliers.

With t = 1 for a pair that is together, every clustering obeys ``t(S:T) − t(S) − t(T) ≤ |S|`` for
disjoint sets S and T. A star has one node in S, and a triangle is a star with two leaves.
"""

import numpy as np

from paramcc_lab.bounds.bound import Certificate
from paramcc_lab.bounds.engine.allowance import allowance, max_repeats
from paramcc_lab.problems.pairwise.form import PairwiseForm


def certify(
    form: PairwiseForm,
    indptr: np.ndarray,
    nodes: np.ndarray,
    signs: np.ndarray,
    multipliers: np.ndarray,
    value: float,
    classes: np.ndarray | None = None,
) -> Certificate:
    """Wrap rows that prove `value`, less an allowance for the rounding errors in adding them up.

    Row r is ``nodes[indptr[r]:indptr[r + 1]]``, with the sign -1 for S and +1 for T. `classes`
    says which nodes are twins, if the rows were averaged over them.
    """
    arrays: dict[str, np.ndarray] = {
        "indptr": np.asarray(indptr, np.int64),
        "nodes": np.asarray(nodes, np.int32),
        "signs": np.asarray(signs, np.int8),
        "multipliers": np.asarray(multipliers, np.float64),
    }
    if classes is not None:
        arrays["classes"] = classes
    magnitude = (arrays["multipliers"] * np.diff(arrays["indptr"]) ** 2).sum() + form.constant
    members = arrays["nodes"]
    depth = max_repeats(members if classes is None else classes[members])
    # An error in the form's weights counts three times here, and six times in the checker.
    value -= allowance(magnitude, depth + 9 * form.roundings)
    return Certificate("rows", max(float(value), 0.0), arrays)


def certify_constant(form: PairwiseForm) -> Certificate:
    """Return the certificate of what every clustering pays."""
    nothing = np.zeros(0)
    return certify(form, np.zeros(1), nothing, nothing, nothing, form.constant)
