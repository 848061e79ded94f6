"""Other programs' exports, and what must not be read in silence as something else."""

import bz2
import gzip
import io
import json
import lzma
import sys
import tracemalloc
import zipfile

import numpy as np
import pytest

from sfm_predictor.recordings.tables import source
from sfm_predictor.recordings.tables.table import TableOptions, read_table
from support.walks import rows_of

EPOCH = 1_700_000_000
# At 10 Hz for 2 s: a frame, then x and y of the first and of the second.
WALKS = [(k, 1 + k / 8, 2.0, 8 - k / 8, -1.0) for k in range(20)]
BOTH = [(k, *one) for k, a, b, c, d in WALKS for one in ((1, a, b), (2, c, d))]


def lines(rows, header=""):
    return header + "".join(f"{row}\n" for row in rows)


def stamp(k):
    return f"{EPOCH + k // 10},{k % 10 * 10**8}"


BOX = "0 0 -2.5 11 16 120 323 1.7 0.7 0.9"
UPRIGHT = "0.0,0.0,0.0,0.0,1.0"
LOST = "\nA message was lost!!!\n\ttotal count change:1\n\ttotal count: 1---"
ALONE = {
    "tum": lines(f"{EPOCH + k / 10} {x} {y} 1.7 0 0 0.6 0.8" for k, x, y, *_ in WALKS),
    "kitti labels": lines(
        f"{k} {n} {kind} {BOX} {x} 1.6 {y} -1.9"
        for k, n, x, y in BOTH
        for kind in [("Pedestrian", "Car")[n - 1]]
    ),
    "kitti poses": lines(f"1 0 0 {x} 0 1 0 {y} 0 0 1 1.7" for _, x, y, *_ in WALKS).replace(
        "2.0 0 0 1 1.7", "1.7 0 0 1 2.0"
    ),
    "ros2 pose": lines(f"{stamp(k)},map,{x},{y},0.0,0.0,0.0,0.0,1.0" for k, x, y, *_ in WALKS),
    "ros2 odometry": lines(f"{stamp(k)},odom,base,{x},{y}" + ",0.0" * 83 for k, x, y, *_ in WALKS),
    "rostopic": lines(
        (f"9,{k},{EPOCH * 10**9 + k * 10**8},map,{x},{y},0" for k, x, y, *_ in WALKS),
        "%time,field.header.seq,field.header.stamp,field.header.frame_id,"
        "field.point.x,field.point.y,field.point.z\n",
    ),
    "ros2 with its notices": "WARNING: topic [/a] does not appear to be published yet\n"
    + lines(f"{stamp(k)},cam-1,{x},{y},0.0" + LOST * (k == 5) for k, x, y, *_ in WALKS),
    "ros2 odometry, cut short": lines(
        f"{stamp(k)},odom,base,{x},{y},{UPRIGHT}{',0.0' * 10},...{',0.0' * 16},..."
        for k, x, y, *_ in WALKS
    ),
    "plotjuggler with no topic": lines(
        (f"{k},{stamp(k)},{x},{y}" for k, x, y, *_ in WALKS),
        "time,header/stamp/sec,header/stamp/nanosec,pose/position/x,pose/position/y\n",
    ).replace("\n3,", "\n#N/A,"),
    "plotjuggler's doubled header": lines(
        (f"{k},{EPOCH + k / 10},{x},{y}" for k, x, y, *_ in WALKS),
        "__time,/t/1/header/header/stamp,/t/1/pose/position/x,/t/1/pose/position/y\n",
    ),
    "a class column": lines(
        (f"{k / 10},{n},{('Person', 'car')[n - 1]},{x},{y}" for k, n, x, y in BOTH),
        "t,id,type,x,y\n",
    ),
}
PAIRS = {
    "mot": lines(f"{k + 1},{n},150,201,40,110,1,{x},{y},0" for k, n, x, y in BOTH)
    + "21,3,1,1,40,110,0,5,5,0\n",
    "trajnet": lines(
        (json.dumps({"track": {"f": 6 * k, "p": n, "x": x, "y": y}}) for k, n, x, y in BOTH),
        '{"scene": {"id": 0, "p": 1, "s": 0, "e": 114, "fps": 10}}\n',
    ),
    "ros2 pose array": f"{EPOCH - 1},900000000,map,\n"
    + lines(
        f"{stamp(k)},map,{a},{b},0.0,0.0,0.0,0.0,1.0,{c},{d},0.0,0.0,0.0,0.0,1.0"
        for k, a, b, c, d in WALKS
    ),
    "ros2 pose array, cut short": lines(
        f"{stamp(k)},map,{a},{b},{UPRIGHT},{c},{d},{UPRIGHT},..." for k, a, b, c, d in WALKS
    ),
    "ros2 people": lines(
        f"{stamp(k)},map,ada,{a},{b},0,0,0,0,1,,,7,{c},{d},0,0,0,0,1,," for k, a, b, c, d in WALKS
    ),
    "ros2 tf": lines(f"{stamp(k)},map,person{n},{x},{y},{UPRIGHT}" for k, n, x, y in BOTH),
    "rostopic, empty at first": lines(
        (
            f"9,{k},{EPOCH * 10**9 + k * 10**8},map,{a},{b},{UPRIGHT},{c},{d},{UPRIGHT}"
            for k, a, b, c, d in WALKS
        ),
        "%time,field.header.seq,field.header.stamp,field.header.frame_id\n8,0,0,map\n",
    ),
    "rostopic array": lines(
        (f"{EPOCH * 10**9 + k * 10**8},ada,{a},{b},0,bo,{c},{d},0" for k, a, b, c, d in WALKS),
        "%time,field.people0.name,field.people0.position.x,field.people0.position.y,"
        "field.people0.position.z\n",
    ),
    "plotjuggler": lines(
        (f"{EPOCH + k / 10},{f'{x},{y},,' if n == 1 else f',,{x},{y}'}" for k, n, x, y in BOTH),
        "__time,/a/pose/position/x,/a/pose/position/y,/b/pose/position/x,/b/pose/position/y\n",
    ),
    "vicon markers": lines(
        (
            f"{k + 1},0,{1000 * a - 50},{1000 * b},9,{1000 * a + 50},{1000 * b},9,"
            f"{1000 * c},{1000 * d},9"
            for k, a, b, c, d in WALKS
        ),
        "Trajectories\n10\n,,ada:L,,,ada:R,,,bo:L,,\nFrame,Sub Frame,X,Y,Z,X,Y,Z,X,Y,Z\n"
        ",,mm,mm,mm,mm,mm,mm,mm,mm,mm\n",
    ),
    "optitrack": lines(
        (
            f"{k},{k / 10},{100 * a},170,{-100 * b},{100 * c},165,{-100 * d},1,1,1"
            for k, a, b, c, d in WALKS
        ),
        "Format Version,1.23,Length Units,Centimeters\n\n,Type"
        + ",Rigid Body" * 6
        + ",Marker" * 3
        + "\n,Name,ada,ada,ada,bo,bo,bo,m,m,m\n,ID"
        + ",1" * 9
        + "\n,"
        + ",Position" * 9
        + "\nFrame,Time (Seconds)"
        + ",X,Y,Z" * 3
        + "\n",
    ),
    "ids of an unknown name": lines(
        (f"{k / 10},walking,{n + 40},{x},{y}" for k, n, x, y in BOTH), "t,state,badge,x,y\n"
    ),
    "roles that are no classes": lines(
        (f"{k / 10},{n},{('guide', 'visitor')[n - 1]},{x},{y}" for k, n, x, y in BOTH),
        "t,id,type,x,y\n",
    ),
}
PLAIN = lines((f"{k / 10},{n},{x},{y}" for k, n, x, y in BOTH), "t,id,x,y\n")


def walks_in(text):
    """For each person, rows of seconds from the start, x and y."""
    rows, walks = rows_of(text), {}
    for row in rows:
        time = float(row["t"]) - float(rows[0]["t"])
        walks.setdefault(row["id"], []).append([time, float(row["x"]), float(row["y"])])
    return np.array(list(walks.values()))


@pytest.mark.parametrize("name", [*ALONE, *PAIRS])
def test_an_export_opens_as_it_is(run, tmp_path, name):
    (tmp_path / "a.txt").write_text((ALONE | PAIRS)[name])
    flags = ["--fps", 10] if name in ("mot", "kitti poses") else []
    printed = run("tracks", tmp_path / "a.txt", *flags)
    expected = walks_in(PLAIN)[: 1 if name in ALONE else 2]
    assert walks_in(printed.out) == pytest.approx(expected, abs=1e-4)
    assert "unknown name" not in name or {"41", "42"} == {one["id"] for one in rows_of(printed.out)}
    assert "class column" not in name or "20 (class car" in printed.err


def test_a_trajectory_in_a_cameras_axes_keeps_its_forward_motion(run, tmp_path):
    (tmp_path / "a.txt").write_text(lines(f"{k / 10} 0.5 0.1 {k / 8} 0 0 0 1" for k in range(20)))
    printed = run("tracks", tmp_path / "a.txt")
    assert walks_in(printed.out)[0, -1].tolist() == [1.9, 0.5, 2.375]
    assert "x and z are read as the floor" in printed.err


def test_two_poses_on_the_second_are_not_taken_for_kitti(run, refused, tmp_path):
    poses = f"map,1.5,2.5,{UPRIGHT},8.5,-1.5,{UPRIGHT}"
    (tmp_path / "a.csv").write_text(lines(f"{k},0,{poses}" for k in range(1, 9)))
    assert walks_in(run("tracks", tmp_path / "a.csv").out)[1, -1].tolist() == [7, 8.5, -1.5]
    (tmp_path / "a.csv").write_text(lines([f"0,0,{poses}"] * 9))
    assert "stamps are all zero" in refused("tracks", tmp_path / "a.csv")


@pytest.mark.parametrize("name", ["ros2 pose", "rostopic", "tum", "vicon markers", "optitrack"])
def test_an_export_survives_a_spreadsheet_and_being_cut_short(run, tmp_path, name):
    text = (ALONE | PAIRS)[name]
    (tmp_path / "a.csv").write_text(text)
    (tmp_path / "b.csv").write_text(
        text.replace(",", ";").replace(".0", ",0" if "," in text else ".0") + "17"
    )
    whole, saved = (run("tracks", tmp_path / one) for one in ("a.csv", "b.csv"))
    assert (saved.out, "cut short" in saved.err) == (whole.out, True)


def test_seconds_named_without_their_nanoseconds_are_still_one_walk(run, refused, tmp_path):
    (tmp_path / "a.csv").write_text(ALONE["ros2 pose"])
    printed = run("tracks", tmp_path / "a.csv", "--columns", "t,-,-,x,y", "--time-unit", "s")
    assert walks_in(printed.out) == pytest.approx(walks_in(PLAIN)[:1], abs=1e-4)
    (tmp_path / "a.csv").write_text(
        lines((f"{k // 10},{x},{y}" for k, x, y, *_ in WALKS), "t,x,y\n")
    )
    assert "share their times" in refused("tracks", tmp_path / "a.csv")


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_a_packed_table_opens_from_a_file_or_a_pipe(run, refused, tmp_path, monkeypatch, packer):
    data = packer.compress(PLAIN.encode())
    (tmp_path / "a.csv.z").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert run("tracks", "-").out == run("tracks", tmp_path / "a.csv.z").out
    assert walks_in(run("tracks", tmp_path / "a.csv.z").out) == pytest.approx(walks_in(PLAIN))
    monkeypatch.setattr(source, "MAX_TABLE_BYTES", 500)
    assert "more than the limit" in refused("tracks", tmp_path / "a.csv.z")
    (tmp_path / "a.csv.z").write_bytes(data[:40])
    assert "cannot be unpacked" in refused("tracks", tmp_path / "a.csv.z")


def workbook():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("[Content_Types].xml", "")
    return data.getvalue()


SITTING = [f"{k / 10},{n},{100 * n},50" for k in range(20) for n in (7, 8, 9)]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (
            lines(
                (f"{k / 10},{n},{11 + x / 7e4:.8f},{48 + y / 1e5}" for k, n, x, y in BOTH),
                "t,id,x,y\n",
            ),
            "degrees",
        ),
        (
            lines(
                (f"{k / 10},{11 + x / 7e4:.8f},{48 + y / 1e5}" for k, _, x, y in BOTH), "t,x,y\n"
            ),
            "degrees",
        ),
        (
            lines([*SITTING, *(f"{k / 10},1,{100 * x},0" for k, x, *_ in WALKS)], "t,id,x,y\n"),
            "--length-unit",
        ),
        ("t,id,class,x,y\n0,1,adult,0,0\n0,2,car,5,5\n", "person_classes"),
        (lines(f"{k},1,150,201,40,110,1,-1,-1,-1" for k in range(9)), "boxes in pixels"),
        (PAIRS["trajnet"] + '{"track": {"f": 1}}\n', "line 42"),
        ('[{"t": 0, "x": 1, "y": 2}]', "is JSON"),
        (workbook(), "save a workbook"),
        (b"PAR1\x15\0\x15", "is not text"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_what_cannot_be_read_rightly_is_named(refused, tmp_path, content, complaint):
    (tmp_path / "a.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert complaint in refused("tracks", tmp_path / "a.dat")


def test_every_row_that_is_left_out_is_counted(run, tmp_path):
    untimed = "#N/A,1,5,5\n#VALUE!,1,5,5\n,1,5,5\nnan,1,5,5\n"
    (tmp_path / "a.csv").write_text(PLAIN.replace("\n", "\nnan,ada,nan,nan\n", 1) + untimed)
    assert "dropped: 4 (no time), 1 (not a number)" in run("tracks", tmp_path / "a.csv").err


def test_a_long_table_is_read_whole_and_its_errors_keep_their_lines(run, refused, tmp_path):
    text = lines((f"{k // 50},{k % 50},{k % 50}.0000,7.0000" for k in range(25_000)), "t,id,x,y\n")
    (tmp_path / "a.csv").write_text(text)
    assert run("tracks", tmp_path / "a.csv").out.replace(".0,", ",") == text
    (tmp_path / "a.csv").write_text(text + "soon,1,2,3\n")
    assert "line 25002, column 1" in refused("tracks", tmp_path / "a.csv")


@pytest.mark.parametrize("value", ['["car"]', "['car', 'bus']", "[car]", "car,bus", '"car"'])
def test_a_parameter_is_read_as_ros_reads_it(run, tmp_path, value):
    (tmp_path / "a.csv").write_text(ALONE["a class column"])
    printed = run("tracks", tmp_path / "a.csv", "-p", f"person_classes:={value}")
    assert [row["id"] for row in rows_of(printed.out)] == ["2"] * 20


def test_a_long_table_takes_little_memory(tmp_path):
    # An hour of 20 people is 720,000 rows, and start-up takes half of 400 MB.
    rows = 60_000
    text = lines(
        (f"{k // 20 / 10},{k % 20},{k % 20}.123,-4.567" for k in range(rows)), "t,id,x,y\n"
    )
    (tmp_path / "a.csv").write_text(text)
    tracemalloc.start()
    table = read_table(tmp_path / "a.csv", TableOptions(), ())
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (len(table.ids), table.identified) == (rows, True)
    assert peak / rows < 200e6 / 720_000
