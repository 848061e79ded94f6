"""Rewrites every table and figure in docs/papers.md."""

import argparse
from pathlib import Path

from benchmarks.papers import an, corridor, encounters, nishida, tamura, zainuddin

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("data", type=Path, help="the folder of public recordings: see docs/data.md")
data = parser.parse_args().data
if not (data / "tracks").is_dir():
    parser.error(f"{data} has no folder 'tracks': see docs/data.md")
tamura.report()
encounters.report(data)
nishida.report()
an.report()
corridor.report(data)
zainuddin.report()
