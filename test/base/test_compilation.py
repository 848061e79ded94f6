import subprocess
import sys

from support.walks import circling, table_of

# In a process of its own, since this one has loaded kernels already.
SCRIPT = """
import gc, numba, sys
from sfm_predictor import Config, Predictor
from sfm_predictor.cli.main import main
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
assert main(["replay", sys.argv[1], "-o", sys.argv[1] + ".mcap"]) == 0  # the node's outputs
assert loaded() == rehearsed, loaded() - rehearsed
print(*sorted(name for name, _ in rehearsed))
"""


def test_a_forecast_needs_no_kernel_that_the_rehearsal_left_out(tmp_path):
    table = table_of(tmp_path / "walks.csv", circling, steps=10)
    done = subprocess.run([sys.executable, "-c", SCRIPT, table], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert {"take_pairs", "_march", "_lay_out"} <= set(done.stdout.split())
