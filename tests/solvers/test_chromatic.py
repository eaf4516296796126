import pytest

import paramcc_lab as pcc


@pytest.mark.parametrize("all_colors", [False, True])
def test_string_is_certified(real_data, all_colors):
    problem = pcc.ChromaticCC(real_data("string_16", all_colors=all_colors).data)
    result = pcc.solve(problem, seed=0)
    assert pcc.verify(problem, result) == result.lower_bound
    assert result.cost < 2614 and result.ratio < 1.2
