from itertools import combinations

import numpy as np

from paramcc_lab._util.hash_table import KEY, VALUE, digest, find_slot, new_table


def digest_of(*items):
    return digest(np.array(items), 0, len(items))


def test_a_full_table_finds_each_key_and_no_other():
    keys = np.random.default_rng(0).choice(10**6, 1300, replace=False) + 1
    stored, absent = keys[:680], keys[680:]
    table = new_table(stored.size)
    for value, key in enumerate(stored):
        table[find_slot(table, key)] = key, value
    assert [table[find_slot(table, key), VALUE] for key in stored] == list(range(stored.size))
    assert not any(table[find_slot(table, key), KEY] for key in absent)


def test_a_digest_ignores_order_and_padding_but_not_repeats():
    assert digest_of(0, 5, 9) == digest_of(9, 0, 5, -1)
    assert digest_of(0, 5, 9) != digest_of(0, 5, 5, 9)
    assert digest(np.array([7, 0, 5, 9, 7]), 1, 4) == digest_of(0, 5, 9)


def test_small_sets_have_keys_of_their_own():
    sets = [chosen for size in range(1, 5) for chosen in combinations(range(20), size)]
    keys = {digest_of(*chosen) for chosen in sets}
    assert len(keys) == len(sets)
    assert 0 not in keys
