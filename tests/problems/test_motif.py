import networkx as nx
import pytest

import paramcc_lab as pcc

KARATE = pcc.datasets.load("karate").data


@pytest.mark.parametrize(
    ("motifs", "options", "message"),
    [
        ({"triangel": 1}, {}, "did you mean 'triangle'"),
        ({"triangle": 1.5}, {}, "weight of 'triangle' must be at least 0 and at most 1"),
        ({"triangle": 1}, {"background": {3: -0.1}}, r"background\[3\]"),
        ({"edge": 1}, {}, "size 2, so background needs"),
        ({"cycle": 1}, {}, "has directions"),
        ({(0, 1, 99): 1}, {}, "has 99"),
        ({(0, 1, 1): 1}, {}, "all different"),
        ({(0, 1, 2): 1, (2, 1, 0): 0}, {}, "two different weights"),
        ({nx.empty_graph(3): 1}, {}, "must be connected"),
        (["triangle"], {}, "must be a dict"),
    ],
)
def test_bad_input_is_named(motifs, options, message):
    with pytest.raises(pcc.InputError, match=message):
        pcc.MotifCC(KARATE, motifs, **({"background": {3: 0.4}} | options))
