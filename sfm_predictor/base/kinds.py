"""Names a file that is not text for what it is, by its first bytes."""

import re
from pathlib import Path

from sfm_predictor.base.errors import InputError

_AS_CSV = "save its table as CSV"
_KINDS = (
    (rb"PK\x03\x04.*(Content_Types|xl/|_rels|docProps|opendocument)", "a workbook", _AS_CSV),
    (rb"\xd0\xcf\x11\xe0", "a workbook", _AS_CSV),
    (rb"PK\x03\x04", "a zip archive", "unpack it, and name a file in it"),
    (rb"PAR1", "a Parquet file", _AS_CSV),
    (rb"ARROW1", "an Arrow file", _AS_CSV),
    (rb"\x89HDF", "an HDF5 file", _AS_CSV),
    (rb"MATLAB \d", "a MATLAB file", _AS_CSV),
    (rb"\x93NUMPY", "a NumPy array", _AS_CSV),
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM.{4}\0{4}|P[1-6]\s+(#|\d+\s+\d+\s)",
        "an image",
        "for a map, give its YAML file as the scene",
    ),
    (rb"\x89MCAP|#ROSBAG V|SQLite format 3", "a bag", "give it as the input, unpacked and by name"),
    (rb"\x1f\x8b", "compressed with gzip", "unpack it"),
    (rb".{257}ustar", "a tar archive", "unpack it, and name a file in it"),
)


def refuse_other_kinds(path: Path, data: bytes) -> None:
    for start, kind, cure in _KINDS:
        if re.match(start, data[:1000], re.DOTALL):
            raise InputError(f"{path} is {kind}: {cure}")
