import numpy as np


def assert_agrees(risk, chances, people, times):
    """Rounding can put one walk on the other side of the radius, so one path may differ by that."""
    assert np.abs(risk.probabilities - chances).max() < 0.035
    same = np.isclose(risk.probabilities, chances, atol=1e-5) & np.isclose(
        risk.times, times, atol=1e-4
    )
    same &= [mine == theirs for mine, theirs in zip(risk.people, people, strict=True)]
    assert np.sum(~same) <= (len(same) > 10)
