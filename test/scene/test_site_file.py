import signal
import subprocess
import sys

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
