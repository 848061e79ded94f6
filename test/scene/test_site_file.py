import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from sfm_predictor import Config, Predictor
from sfm_predictor.scene import site_format
from sfm_predictor.settings.weights import SHIPPED, load_weights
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


def saved_in(folder):
    predictor = Predictor(Config(site_memory=(file := Path(folder, "site.npz"))))
    follow(predictor, 1, [[0, 0], [20, 0]])
    assert predictor.save_site_memory()
    return file


STARVED = """
import resource, sys
from pathlib import Path
from sfm_predictor import InputError
from sfm_predictor.scene.site_format import read as read_memory
from sfm_predictor.settings.weights import load_weights
used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 4_000_000,) * 2)
for read, path in zip((read_memory, load_weights), sys.argv[1:]):
    try:
        read(Path(path))
    except InputError as error:
        print(error)
"""


def test_a_file_that_there_is_no_ram_for_is_not_called_damaged(tmp_path):
    with np.load(SHIPPED) as shipped:
        np.savez_compressed(weights := tmp_path / "large.npz", **shipped, more=np.zeros(2_000_000))
    load_weights(weights)
    building = site_format.read(file := saved_in(tmp_path))
    building.site.held = building.site.listing().repeat(3000)
    site_format.write(file, building)
    site_format.read(file)
    command = [sys.executable, "-c", STARVED, file, weights]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert (said.count("out of RAM"), "damaged" in said) == (2, False)


USER, GROUP = 54321, 54322
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as two users")


@as_root
def test_a_file_that_root_changes_keeps_its_owner_group_and_mode(run, tmp_path):
    os.chown(file := saved_in(tmp_path), USER, GROUP)
    file.chmod(0o640)
    run("memory", "forget", file, "--area", 0, -1, 5, 1)
    after = file.stat()
    assert (after.st_uid, after.st_gid, after.st_mode & 0o777) == (USER, GROUP, 0o640)


TWO_USERS = f"""
import os, sys
from pathlib import Path
from sfm_predictor import Config, Predictor
from sfm_predictor.base.locking import locked
robot = Predictor(Config(site_memory=sys.argv[1]))
assert robot.save_site_memory()  # which imports all that a save needs
if not os.fork():
    os.umask(0o077)
    with locked(Path(sys.argv[1])):
        os._exit(0)
os.wait()
os.setuid({USER})
assert robot.save_site_memory()
"""


@as_root
@pytest.mark.parametrize("mode", [0o777, 0o1777], ids=["ordinary", "sticky"])
def test_the_lock_that_a_killed_command_of_roots_left_keeps_no_robot_out(mode):
    with tempfile.TemporaryDirectory() as folder:  # pytest's is closed to other users
        Path(folder).chmod(mode)
        os.chown(file := saved_in(folder), USER, GROUP)
        subprocess.run([sys.executable, "-c", TWO_USERS, file], check=True)
