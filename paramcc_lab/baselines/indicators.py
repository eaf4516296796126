"""Labels as a matrix, by which the baselines add up weights cluster by cluster."""

import numpy as np
from scipy import sparse


def indicator(labels: np.ndarray) -> sparse.csr_array:
    """Return the nodes × clusters matrix with a 1 in each node's cluster."""
    return sparse.csr_array((np.ones(labels.size), labels, np.arange(labels.size + 1)))
