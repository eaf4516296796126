import numpy as np
import pytest

import paramcc_lab as pcc

KARATE = pcc.datasets.load("karate").data


TRIPLES = {"triangle": 1, "path": 2 / 3}


def test_a_model_too_large_gives_its_rows():
    with pytest.raises(pcc.TooLargeError, match="33,947,232 rows"):
        pcc.solve(pcc.MotifCC(KARATE, TRIPLES, background=0.49), "tuple_rounding")
    with pytest.raises(pcc.TooLargeError, match="9,193,800 rows"):
        pcc.formulations.relaxation(pcc.MotifCC(np.zeros((200, 200)), TRIPLES, background=0.4))
