import numpy as np
import pytest

from sfm_predictor.base.neighbours import find_neighbours


@pytest.mark.parametrize(("count", "size"), [(1, 1), (3, 1), (200, 1), (200, 20), (50, 1e7)])
def test_the_grid_finds_what_all_pairs_find(count, size):
    rng = np.random.default_rng(0)
    positions, present = rng.uniform(-size, size, (count, 2)), rng.random(count) < 0.9
    near = find_neighbours(positions, present, 2.0)
    for i in range(count):
        close = (np.abs(positions - positions[i]).max(axis=1) <= 2) & present & present[i]
        assert sorted(near.others[near.starts[i] : near.starts[i + 1]]) == sorted(
            set(np.flatnonzero(close)) - {i}
        )
