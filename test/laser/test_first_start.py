"""Scans that come while the node compiles, and after."""

import subprocess
import sys
from pathlib import Path

from sfm_predictor.base import jit
from support.scans import Laser, Watch, crossing, driving, events

# In a process of its own, where no other test has loaded a kernel.
AFTER_THE_REHEARSAL = """
import gc, numba
from sfm_predictor import Config
from sfm_predictor.ros.warm_up import rehearse
from support.scans import Laser, Watch, crossing, driving, events

rehearse(Config(), None)
kernels = [one for one in gc.get_objects() if numba.extending.is_jitted(one)]
before = [len(one.signatures) for one in kernels]
Watch(events([crossing()], Laser(sweep_time=0.1), robot=driving)).forecast()
print(*(one.__name__ for one, had in zip(kernels, before) if len(one.signatures) > had))
"""


def test_uncompiled_the_walker_is_found_in_fewer_beams():
    listed = events([walker := crossing()], Laser(rate=3, beams=1440), robot=driving, seconds=2.5)
    with jit.uncompiled():
        watch = Watch(listed)
    watch.assert_follows(walker.at, within=0.3)


def test_scans_need_no_kernel_that_the_rehearsal_left_out():
    folders = [str(one) for one in Path(__file__).parents[1:3]]
    script = f"import sys; sys.path[:0] = {folders}\n{AFTER_THE_REHEARSAL}"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []
