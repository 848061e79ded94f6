"""Each run is a process of its own, which needs one small kernel."""

import os
import shutil
import subprocess
import sys

import pytest

from sfm_predictor.base import kernel_cache

SCRIPT = """
import numpy as np
from sfm_predictor.tracking.history import length_of
assert length_of(np.ones((3, 4))) == 3
print("compiled" if length_of.dispatcher.stats.cache_misses else "loaded")
"""
NOWHERE = "/dev/null/home"
# Root may write anywhere, until it gives that up.
POWERLESS = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


def start(cache, script=SCRIPT, before=(), **variables):
    """Whether it compiled, and the lines that it said."""
    nothing_else = {"NUMBA_CACHE_DIR": str(cache), "XDG_CACHE_HOME": "", "HOME": NOWHERE}
    hidden = "import sfm_predictor.base.kernel_cache as k; k.IN_THE_INSTALL /= 'none'\n"
    done = subprocess.run(
        [*before, sys.executable, "-c", hidden + script],
        env=os.environ | nothing_else | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return "compiled" in done.stdout, done.stderr.splitlines()


@pytest.mark.skipif(POWERLESS and not shutil.which("setpriv"), reason="root can write anywhere")
def test_a_portable_cache_serves_moved_and_read_only_and_on_another_processor(tmp_path):
    assert start(tmp_path / "made", NUMBA_CPU_NAME="generic") == (True, [])
    cache = (tmp_path / "made").rename(tmp_path / "moved")
    for path in [cache, *cache.rglob("*")]:
        path.chmod(0o555)
    assert start(cache, before=POWERLESS) == (False, [])


def test_code_for_instructions_that_the_processor_lacks_is_never_loaded(tmp_path):
    from llvmlite.binding import get_host_cpu_features

    fastest = kernel_cache.PORTABLE[0]
    if not fastest or fastest not in kernel_cache.portable_for(get_host_cpu_features().flatten()):
        pytest.skip("this processor has only the plain instruction set")
    assert start(tmp_path, NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES=fastest) == (True, [])
    assert start(tmp_path) == (False, [])
    assert start(tmp_path, NUMBA_CPU_NAME="nehalem", NUMBA_CPU_FEATURES="+sse4.2") == (True, [])


def test_a_damaged_file_is_made_again_with_one_line(tmp_path):
    start(tmp_path)
    (file,) = tmp_path.rglob("length_of-*.kernel")
    data = bytearray(file.read_bytes())
    data[len(data) // 3] ^= 1
    file.write_bytes(data)
    assert start(tmp_path) == (True, [f"{tmp_path} holds damaged code, which is compiled again"])
    assert start(tmp_path) == (False, [])


def test_with_no_home_it_runs_and_names_the_cure():
    compiled, (line,) = start("")
    assert compiled
    assert "no home folder" in line
    assert "NUMBA_CACHE_DIR" in line


def test_without_numbas_private_names_its_own_cache_serves(tmp_path):
    older = """
import numba.core.compiler, sys
for name in [name for name in sys.modules if name.startswith("sfm_predictor.tracking")]:
    del sys.modules[name]
kept, numba.core.compiler.CompileResult = numba.core.compiler.CompileResult, None
import sfm_predictor.tracking.history
numba.core.compiler.CompileResult = kept
"""
    assert [start(tmp_path, older + SCRIPT) for _ in range(2)] == [(True, []), (False, [])]
    assert list(tmp_path.rglob("*.nbi"))


def test_compile_says_where_it_cannot_write(refused, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", NOWHERE)
    assert f"cannot write {NOWHERE}" in refused("compile")
