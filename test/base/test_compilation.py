import subprocess
import sys

# In a process of its own, since this one has loaded kernels already.
SCRIPT = """
import gc, numba
from sfm_predictor import Config, Predictor
from sfm_predictor.ros.warm_up import rehearse

def loaded():
    kernels = filter(numba.extending.is_jitted, gc.get_objects())
    return {(one.__name__, types) for one in kernels for types in one.signatures}

assert not loaded()
rehearse(Config(), None)
rehearsed = loaded()
predictor, plan = Predictor(), [[0, 2, 0]]
for tick in range(9):
    predictor.observe(tick / 5, [1, 2], [[tick / 5, 0], [4, 9]])
    for one in (plan, None, None, plan)[tick % 2 :]:
        predictor.predict(one)
assert loaded() == rehearsed, loaded() - rehearsed
print(*sorted(name for name, _ in rehearsed))
"""


def test_a_forecast_needs_no_kernel_that_the_rehearsal_left_out():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert {"take_pairs", "_march", "_lay_out"} <= set(done.stdout.split())
