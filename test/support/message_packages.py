"""Builds the message packages that PyPI lacks, once, in the virtual environment."""

import fcntl
import hashlib
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np

from support.messages import DEFINITIONS

OUR_PACKAGE = Path(__file__).parents[2] / "msgs"
STANDARD = ["builtin_interfaces", "std_msgs", "geometry_msgs", "nav_msgs", "unique_identifier_msgs"]
PACKAGE_XML = """<package format="3"><name>{name}</name><version>0.0.0</version>
<description>Test messages</description><license>Apache-2.0</license>
<maintainer email="maintainers@example.org">sfm_predictor maintainers</maintainer>
<member_of_group>rosidl_interface_packages</member_of_group></package>"""
CMAKE = """cmake_minimum_required(VERSION 3.20)
project({name})
foreach(needed ament_cmake rosidl_default_generators {standard})
  find_package(${{needed}} REQUIRED)
endforeach()
# rclpy needs neither, and they take a quarter of the build.
list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces
  EXCLUDE REGEX "^rosidl_typesupport_(introspection_)?cpp:")
rosidl_generate_interfaces({name} {files} DEPENDENCIES {standard})
ament_package()"""


def provide(name):
    """Make the package importable, here and in child processes. False if it cannot be built."""
    if importlib.util.find_spec(name):
        return True
    if not Path(sys.prefix, "share/rosidl_default_generators").is_dir():
        return False
    messages = {
        key.split("/")[-1]: text for key, text in DEFINITIONS.items() if key.startswith(f"{name}/")
    }
    if name == "sfm_predictor_msgs":
        messages = {one.name: one.read_text() for one in sorted(OUR_PACKAGE.rglob("*.*"))}
    folder = Path(
        sys.prefix,
        "test_messages",
        f"{name}-{hashlib.sha256(repr(messages).encode()).hexdigest()[:8]}",
    )
    folder.mkdir(parents=True, exist_ok=True)
    with (folder.parent / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "built").exists():
            _build(name, messages, folder)
            (folder / "built").touch()
    # The environment's own lib folder is already on every process's library path.
    for library in (folder / "install/lib").glob("*.so"):
        _link(Path(sys.prefix, "lib", library.name), library)
    modules = next((folder / "install").rglob(f"*-packages/{name}")).parent
    sys.path.append(str(modules))
    os.environ["PYTHONPATH"] = os.pathsep.join(
        filter(None, [os.environ.get("PYTHONPATH"), str(modules)])
    )
    return True


def _link(link, target):
    scratch = link.with_name(f"{link.name}.{os.getpid()}")
    scratch.symlink_to(target)
    scratch.replace(link)


def _write_package(name, messages, folder):
    (folder / "msg").mkdir(exist_ok=True)
    for message, text in messages.items():
        (folder / f"msg/{message}.msg").write_text(text + "\n")
    files = " ".join(f"msg/{message}.msg" for message in messages)
    (folder / "package.xml").write_text(PACKAGE_XML.format(name=name))
    (folder / "CMakeLists.txt").write_text(
        CMAKE.format(name=name, files=files, standard=" ".join(STANDARD))
    )


def _build(name, messages, folder):
    _repair_include_folders()
    if name == "sfm_predictor_msgs":
        shutil.copytree(OUR_PACKAGE, folder, dirs_exist_ok=True)
    else:
        _write_package(name, messages, folder)
    environment = os.environ | {
        "CMAKE_PREFIX_PATH": sys.prefix,
        "AMENT_PREFIX_PATH": sys.prefix,
        "PATH": f"{sys.prefix}/bin{os.pathsep}{os.environ['PATH']}",
    }
    options = ["-DBUILD_TESTING=OFF", f"-DPython3_EXECUTABLE={sys.executable}"]
    for command in (
        ["cmake", "-S.", "-Bbuild", f"-DCMAKE_INSTALL_PREFIX={folder}/install", *options],
        ["cmake", "--build", "build", "--target", "install", "-j2"],
    ):
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]


def _repair_include_folders():
    """The wheels name the Python and numpy headers of the machine that built them."""
    with Path(sys.prefix, "test_messages/repair.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        for path in Path(sys.prefix, "share").glob("*/cmake/*.cmake"):
            text = path.read_text()
            fixed = re.sub(r'/[^";\s]*/numpy/_?core/include', np.get_include(), text)
            fixed = re.sub(
                r'(?<=[";])/[^";\s]*/include/python3\.\d+', sysconfig.get_path("include"), fixed
            )
            if fixed != text:
                path.write_text(fixed)
