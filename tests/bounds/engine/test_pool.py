import numpy as np

from paramcc_lab.bounds.engine.pool import Pool, prune_rows


def test_pruning_drops_repeats_and_idle_old_rows():
    old = Pool.from_triples(np.array([0, 3, 5, 2, 3, 5], np.int32))
    old.multiplier[0] = 0.5
    new = Pool.from_rows(np.array([0, 3, 7]), np.array([5, 0, 3, 0, 3, 5, 7], np.int32))
    indptr, members, multiplier = prune_rows(old | new, 2, np.ones(1, np.uint64))
    rows = [tuple(row) for row in np.split(members, indptr[1:-1])]
    assert sorted(zip(rows, multiplier, strict=True)) == [((0, 3, 5), 0.5), ((0, 3, 5, 7), 0)]
