import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from sfm_predictor import Config, Predictor
from support.walks import follow

SAVER = """
import resource, signal, sys
from sfm_predictor import Config, Predictor
predictor = Predictor(Config(site_memory=sys.argv[1]))
signal.signal(signal.SIGXFSZ, getattr(signal, sys.argv[2]))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
print(predictor.save_site_memory())
"""


@pytest.mark.parametrize(
    ("action", "status"),
    [("SIG_DFL", -signal.SIGXFSZ), ("SIG_IGN", 0)],
    ids=["killed", "disk full"],
)
def test_a_save_that_fails_half_way_loses_nothing(tmp_path, action, status):
    config = Config(site_memory=tmp_path / "site.npz")
    predictor = Predictor(config)
    follow(predictor, 1, [[0, 0], [20, 0]])
    predictor.save_site_memory()
    Predictor(config)
    saved = (tmp_path / "site.npz").read_bytes()
    done = subprocess.run(
        [sys.executable, "-c", SAVER, config.site_memory, action], capture_output=True, text=True
    )
    assert done.returncode == status
    assert status or (done.stdout, "was not saved" in done.stderr) == ("False\n", True)
    assert (tmp_path / "site.npz").read_bytes() == saved
    Predictor(config)
    assert [path.name for path in tmp_path.iterdir()] == ["site.npz"]


def test_a_file_of_version_1_opens_whole(tmp_path):
    """Eight simulated people turned a corner at (8, 0). Never regenerate this file."""
    original, copy = Path(__file__).with_name("site_v1.npz"), tmp_path / "site.npz"
    copy.write_bytes(original.read_bytes())
    predictor = Predictor(Config(site_memory=copy))
    assert predictor.save_site_memory()
    with np.load(original) as before, np.load(copy) as after:
        assert all(np.array_equal(before[name], after[name]) for name in before)
    follow(predictor, 99, [[0, 0], [6, 0]])
    assert predictor.predict().path[0, -1, 1] > 2
