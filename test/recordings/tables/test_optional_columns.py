import pytest

from support.walks import rows_of

PLAIN = "t,id,x,y\n0.0,1,1.0000,2.0000\n0.0,2,5.0000,2.0000\n1.0,1,2.0000,2.0000\n"
WHOLE = (
    "t,id,x,y,yaw,class,radius\n"
    "0.0,1,1.0000,2.0000,1.5708,pedestrian,0.2000\n"
    "0.0,2,5.0000,2.0000,-0.5236,wheelchair user,0.6000\n"
    "1.0,1,2.0000,2.0000,,,\n"
)


@pytest.fixture
def tracks(run, tmp_path):
    def read(text, *flags):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        return run("tracks", tmp_path / "a.csv", *flags)

    return read


def with_column(title, *cells):
    return "".join(
        f"{line},{cell}\n" for line, cell in zip(PLAIN.split(), [title, *cells], strict=True)
    )


def column(printed, name):
    return [row[name] for row in rows_of(printed.out)]


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (WHOLE, ""),
        (
            "Heading (°);Type;t;id;x;y;Radius [cm]\n;;1;1;2;2;0\n90;Person;0;1;1;2;20\n"
            "330,0;Wheelchair user;0;2;5;2;60\n12;car;0;3;9;9;250",
            "",
        ),
        (
            "0|1|100|200|90|20|0\n0|2|500|200|-30|60|wheelchair user\n1|1|200|200|nan|-1|n/a\n",
            "--columns t,id,x,y,yaw_deg,radius,class --length-unit cm --time-unit s",
        ),
    ],
)
def test_headings_kinds_and_radii_are_read_and_written(tracks, text, flags):
    printed = tracks(text, *flags.split())
    assert printed.out == WHOLE
    assert "left out" not in printed.err


@pytest.mark.parametrize(
    ("title", "cell", "yaw"),
    [
        *[(one, 2, "2.0000") for one in ("theta", "Orientation", "psi_rad", "facing_angle")],
        *[(one, 2, "0.0349") for one in ("yawDeg", "heading in degrees", "yaw/deg", "yaw [º]")],
        ("yaw_rad", 8, "1.7168"),
    ],
)
def test_a_headings_name_gives_its_unit(tracks, title, cell, yaw):
    printed = tracks(with_column(title, cell, 0, ""))
    assert (column(printed, "yaw"), printed.err) == ([yaw, "0.0000", ""], "")


def test_headings_that_can_only_be_degrees_are_read_so_with_a_warning(tracks):
    printed = tracks(with_column("heading", 3, 90, 270))
    assert column(printed, "yaw") == ["0.0524", "1.5708", "-1.5708"]
    assert "read as degrees" in printed.err


@pytest.mark.parametrize(
    ("title", "cells", "warning"),
    [
        ("heading", ("north", 1, 2), "line 2, column 5: 'north'"),
        ("yaw", (9999, 1, 2), "yaw_rad"),
        ("radius", (0.3, "wide", 0.3), "line 3, column 5: 'wide'"),
        ("radius", (30, 40, 30), "radius_cm"),
        ("radius (px)", (1, 1, 1), "none of m, cm and mm"),
    ],
)
def test_a_column_that_cannot_be_read_is_one_warning(tracks, title, cells, warning):
    printed = tracks(with_column(title, *cells))
    (line,) = printed.err.splitlines()
    assert printed.out == PLAIN
    assert warning in line


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (with_column("robot_yaw", 1, 2, 3), ""),
        (with_column("orientation_z", 0.1, 0.2, 0.3), ""),
        (with_column("yaw", "", "", ""), ""),
        (with_column("type", "guide", "visitor", "guide"), ""),
        (PLAIN.replace("x,y", "x,y,yaw,radius"), ""),
        (PLAIN, "--columns t,id,x,y,yaw"),
        ("t,x1,y1,x2,y2,yaw\n0,1,2,5,2,1\n1,2,2,,,1", ""),
    ],
)
def test_other_tables_are_written_plainly(tracks, text, flags):
    assert tracks(text, *flags.split()).out == PLAIN


def test_people_on_wheels_are_kept_and_other_classes_named(tracks):
    text = with_column("class", "cyclist", "cart", "cyclist")
    printed = tracks(text)
    assert column(printed, "class") == ["cyclist"] * 2
    assert printed.err.count("class cart, not in person_classes") == 1
    assert column(tracks(text, "-p", "person_classes:=[cart]"), "class") == ["cart"]


def test_a_wheelchair_does_not_put_out_people_whose_label_is_unknown(tracks, refused, tmp_path):
    printed = tracks(with_column("type", "visitor", "wheelchair", "visitor"))
    assert column(printed, "class") == ["", "wheelchair", ""]
    (tmp_path / "a.csv").write_text(with_column("class", "adult", "bicycle", "adult"))
    assert "name the people's" in refused("tracks", tmp_path / "a.csv")
