import numpy as np
import pytest

from ppneo.arrays import find


@pytest.mark.parametrize("spread", [1, 3, 10**15])
def test_find_agrees_with_a_dictionary_by_table_and_by_search(spread):
    random = np.random.default_rng(spread)
    for size in range(40):
        ascending, wanted = np.unique(random.integers(-30, 30, size)) * spread, random.integers(-40, 40, 50) * spread
        place = {value: at for at, value in enumerate(ascending.tolist())}
        assert find(ascending, wanted).tolist() == [place.get(value, -1) for value in wanted.tolist()]
