import numpy as np
import pytest

from sfm_predictor.base.network import Layer, run


@pytest.mark.parametrize("count", [0, 1, 37, 500])
def test_any_number_of_rows_gives_the_plain_product(count):
    rng = np.random.default_rng(0)
    first, last = (
        Layer(rng.normal(size=shape).astype("f"), rng.normal(size=shape[1]).astype("f"))
        for shape in ((80, 90), (90, 4))
    )
    inputs = rng.normal(size=(count, 80))
    hidden = np.maximum(inputs @ first.weights + first.biases, 0)
    assert run((first, last), inputs) == pytest.approx(
        hidden @ last.weights + last.biases, abs=1e-3
    )
