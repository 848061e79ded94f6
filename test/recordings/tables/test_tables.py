import numpy as np
import pytest

from support.walks import rows_of

CLEAN = "t,id,x,y\n0.0,1,1.5000,-2.2500\n0.0,2,9.0000,4.0000\n"
CLEAN += "0.4,1,1.9000,-2.2500\n0.4,2,9.0000,4.5000\n"


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("0\t1.0\t1.5\t-2.25\n0\t2.0\t9\t4\n10\t1.0\t1.9\t-2.25\n10\t2.0\t9\t4.5\n", "--fps 25"),
        (
            "# framerate: 25 fps\n# id frame x/cm y/cm\n"
            "1 0 150 -225\n1 10 190 -225\n2 0 900 400\n2 10 900 450",
            "",
        ),
        ("1 0 1.5 -2.25\n1 10 1.9 -2.25\n2 0 9 4\n2 10 9 4.5", "--fps 25"),
        ("time (ms),robot_x,robot_y,x1,y1,x2,y2\n0,0,0,1.5,-2.25,9,4\n400,0,0,1.9,-2.25,9,4.5", ""),
        (
            "sep=;\nZeit;Wer;O;N\n0;1;1,5;\u22122,25\n0;2;9;4\n;;;\n0,4;1;1,9;-2,25\n0,4;2;9;4,5",
            "--columns t,id,x,y",
        ),
        ("sec,nanosec,id,x,y\n0,0,1,1.5,-2.25\n0,0,2,9,4\n0,4e8,1,1.9,-2.25\n0,4e8,2,9,4.5", ""),
        ('t,id,x,y,note\n0,1,1.5,-2.25,"a\nb"\n0,2,9,4,\n.4,1,1.9,-2.25,\n.4,2,9,4.5,', ""),
        (CLEAN.replace("4.5000", "4.5000,"), ""),
        (CLEAN.replace(",", " ").replace("0.4 2", "# and now the last row\n0.4 2").strip(), ""),
        (CLEAN + "t,id,x,y\n0.4,2,9,4.5\n0.8,1,,\n0.8,2,NaN,inf\n0.8,1", ""),
    ],
)
def test_layouts_give_the_clean_table(run, tmp_path, text, flags):
    (tmp_path / "a.txt").write_text(text)
    assert run("tracks", tmp_path / "a.txt", *flags.split()).out == CLEAN


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("frame,id,x,y\n0,1,0,0\n1,1,0.1,0", "--fps"),
        ("t,id,x,y\n0,1,0,0\n100,1,0.1,0", "--time-unit"),
        ("t,id,x,y\n0,1,0,0\n0.1,1,120,0", "--length-unit"),
        ("when,who,east,north\n0,1,0,0", "--columns"),
        ("t,id,x,x,y\n0,1,0,0,0", "two columns are named x"),
        ("t,id,x[px],y[px]\n0,1,0,0", "none of m, cm and mm"),
        ("t,id,x,y\n0,1,0,0\n1,1,o.5,0", "line 3, column 3: 'o.5'"),
        ("t,id,x,y\n01/02/2024 10:00:00,1,0,0", "ISO time"),
        ("t,id,x,y\n0,1,0,0\n1,1,0,5,0,5\n2,1,1,1\n", "line 3 has 6 cells"),
        ("t,id,x,y\n" + "".join(f"1.73E+18,1,{k},0\n" for k in range(20)), "more digits"),
        ("", "no rows"),
    ],
)
def test_an_ambiguous_table_names_what_settles_it(refused, tmp_path, text, complaint):
    (tmp_path / "a.csv").write_text(text)
    assert complaint in refused("tracks", tmp_path / "a.csv")


def test_ids_stay_text_and_survive_a_round_trip(run, tmp_path):
    ids = ["=1+1", "@x", "-2+3", "007", "a,b", "-4"]
    (tmp_path / "a.csv").write_text(
        "t,id,x,y\n" + "".join(f'0,"{one}",{k},0\n' for k, one in enumerate(ids))
    )
    run("tracks", tmp_path / "a.csv", "-o", tmp_path / "b.csv")
    written = (tmp_path / "b.csv").read_text()
    assert [row["id"] for row in rows_of(written)] == ["'=1+1", "'@x", "'-2+3", "007", "a,b", "-4"]
    assert run("tracks", tmp_path / "b.csv").out == written
    assert rows_of(run("replay", tmp_path / "b.csv").out)[0]["id"] == "'=1+1"


def test_runs_on_a_clock_that_restarts_stay_apart(run, tmp_path):
    rows = [f"{k},1,{k},{run_}" for run_ in range(2) for k in range(9)]
    (tmp_path / "a.csv").write_text("\n".join(["t,id,x,y", *rows]))
    assert [float(row["y"]) for row in rows_of(run("tracks", tmp_path / "a.csv").out)] == [
        0
    ] * 9 + [1] * 9


@pytest.mark.parametrize(
    ("name", "people", "seconds", "speed"),
    [
        ("eth_ucy/crowds_zara01.txt", 148, 360, 1.2),
        ("juelich/bi_corr_400_b_03.txt", 480, 130, 1.0),
        ("juelich/traj_UNI_CORR_500_01.txt", 148, 76, 1.5),
        ("other/exp-1-run-2.csv", 87, 255, 0.9),
        ("other/atc-1024-10_test.csv", 132, 3562, 0.8),
        ("other/13_robot_and_participants.csv", 5, 250, 0.3),
        ("other/Scenario_5.csv", 502, 333, 0.8),
    ],
)
def test_public_tables_as_their_authors_saved_them(run, data, name, people, seconds, speed):
    flags = ["--fps", 25] if "ucy" in name else []
    rows = np.loadtxt(
        run("tracks", data / "raw" / name, *flags).out.splitlines(), delimiter=",", skiprows=1
    )
    assert len(set(rows[:, 1])) == people
    assert np.ptp(rows[:, 0]) == pytest.approx(seconds, abs=1)
    steps = np.diff(rows[np.lexsort(rows.T[:2])], axis=0)
    steps = steps[steps[:, 1] == 0]
    assert np.median(np.hypot(*steps.T[2:]) / steps[:, 0]) == pytest.approx(speed, abs=0.3)


@pytest.mark.parametrize("first", ["cp1252", "utf-8"])
def test_a_table_that_excel_saved_on_windows_keeps_its_names(run, tmp_path, first):
    data = "t;id;x;y;yaw (°)\r\n0;Zoë;0;0;0\r\n".encode(first) + "0;Šárka;5;5;90".encode("cp1252")
    (tmp_path / "a.csv").write_bytes(data)
    rows = rows_of(run("tracks", tmp_path / "a.csv").out)
    assert [(row["id"], row["yaw"]) for row in rows] == [("Zoë", "0.0000"), ("Šárka", "1.5708")]
