import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.kit.definitions import plain_cost
from tests.kit.instances import FAMILIES, instances
from tests.kit.listing import solutions

pytestmark = pytest.mark.parametrize("family", FAMILIES)


@given(data=st.data())
def test_cost_is_the_definition(family, data):
    problem = data.draw(instances(family))
    plain, every = plain_cost(problem), solutions(problem)
    for solution in every[:: 1 + len(every) // 25]:
        assert problem.cost(solution) == pytest.approx(plain(solution), rel=1e-12)
