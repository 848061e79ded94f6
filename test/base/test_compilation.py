import subprocess
import sys

# In a process of its own, since this one has loaded kernels already.
SCRIPT = """
from sfm_predictor import Config, Predictor
from sfm_predictor.base import jit
from sfm_predictor.ros import warm_up

def loaded():
    kernels = []
    with jit.kernels_replaced(kernels.append):
        pass
    return {(one.__name__, types) for one in kernels for types in one.signatures}

assert not loaded()
warm_up._compile_from_the_end(Config())
by_the_helper = loaded()
warm_up.rehearse(Config(), None)
predictor, plan = Predictor(), [[0, 2, 0]]
for tick in range(9):
    predictor.observe(tick / 5, [1, 2], [[tick / 5, 0], [4, 9]])
    for one in (plan, None, None, plan)[tick % 2 :]:
        predictor.predict(one)
assert loaded() == by_the_helper, loaded() - by_the_helper
print(*sorted(name for name, _ in by_the_helper))
"""


def test_the_second_process_compiles_exactly_the_kernels_that_the_node_needs():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert {"take_pairs", "_march", "_lay_out"} <= set(done.stdout.split())
