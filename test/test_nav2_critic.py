import subprocess
from pathlib import Path

SOURCE = Path(__file__).parent.parent / "nav2_critic/test/test_hazard.cpp"


def test_the_critics_arithmetic(tmp_path):
    flags = ["-std=c++17", "-O3", "-fno-trapping-math", "-Wall", "-Wextra", "-Werror"]
    subprocess.run(["c++", *flags, SOURCE, "-o", tmp_path / "test"], check=True)
    done = subprocess.run([tmp_path / "test"], capture_output=True, text=True)
    assert (done.stdout, done.returncode) == ("", 0)
