"""Which column holds the ids, and which lines are comments."""

import pytest

from support.walks import rows_of


@pytest.fixture
def tracks(run, tmp_path):
    def read(text, *flags):
        (tmp_path / "a.csv").write_text(text)
        return run("tracks", tmp_path / "a.csv", *flags)

    return read


def side_by_side(header, layout, *names):
    """Each name walks along y = 0.5, 4.5, 8.5 and so on."""
    rows = [
        layout.format(t=k / 10, x=k / 8, y=4 * n + 0.5, name=name)
        for k in range(20)
        for n, name in enumerate(names)
    ]
    return "\n".join([header, *rows, ""])


def found(printed, *columns):
    return [tuple(row[one] for one in columns) for row in rows_of(printed.out)]


@pytest.mark.parametrize("title", ["class", "Type", "label", "kind", "name", "object", None])
def test_classes_are_not_taken_for_ids(tracks, title):
    header, layout = (
        (f"t,x,y,{title}", "{t},{x},{y},{name}") if title else ("", "{t},{name},{x},{y}")
    )
    printed = tracks(side_by_side(header, layout, "car", "person", "chair"))
    assert found(printed, "id", "y", "class") == [("0", "4.5000", "pedestrian")] * 20
    assert "20 (class car" in printed.err


def test_numbered_classes_are_not_taken_for_ids(tracks):
    printed = tracks(side_by_side("t,x,y,class_id", "{t},{x},{y},{name}", 2, 0, 56))
    assert found(printed, "y", "class") == [("4.5000", "pedestrian")] * 20


@pytest.mark.parametrize("title", ["state", "camera_id", "groupId", "Zone", "role", "num_points"])
def test_a_column_that_is_named_for_something_else_is_no_id(tracks, title):
    printed = tracks(side_by_side(f"t,x,y,{title}", "{t},{x},{y},{name}", 41, 42))
    assert found(printed, "id") == [("0",), ("1",)] * 20


@pytest.mark.parametrize("title", ["label", "name", "badge", "walker_id"])
def test_names_in_any_other_column_are_ids(tracks, title):
    printed = tracks(side_by_side(f"t,x,y,{title}", "{t},{x},{y},{name}", "person_1", "person_2"))
    assert found(printed, "id") == [("person_1",), ("person_2",)] * 20


@pytest.mark.parametrize("names", [("#7", "8"), ("#7", "#8"), ("7", "#7"), ("%a", "//b")])
@pytest.mark.parametrize(
    ("header", "layout", "flags"),
    [
        ("# Lobby, 2, 3, 4\nid,t,x,y\n#origin,1.5,2.5", "{name},{t},{x},{y}", ""),
        ("tag;t;x;y", '"{name}";{t};{x};{y}', ""),
        ("colour,t,id,x,y", "#ff0000,{t},{name},{x},{y}", ""),
        ("#id t x y", "{name} {t} {x} {y}", ""),
        ("", "{name},{t},{x},{y}", "--columns id,t,x,y"),
    ],
)
def test_an_id_may_begin_as_a_comment_does(tracks, header, layout, flags, names):
    printed = tracks(side_by_side(header, layout, *names) + "# the end\n", *flags.split())
    assert found(printed, "id", "y") == [(names[0], "0.5000"), (names[1], "4.5000")] * 20
    assert "dropped" not in printed.err


@pytest.mark.parametrize(
    ("header", "layout", "struck"),
    [
        ("t,id,x,y", "{t},{name},{x},{y}", "#2.0,7,9,9"),
        ("id,t,x,y", "{name},{t},{x},{y}", "#7,2.0,9,9"),
        ("id,t,x,y", "{name},{t},{x},{y}", "# 9,2.0,9,9"),
    ],
)
def test_a_row_that_is_commented_out_is_left_out_and_counted(tracks, header, layout, struck):
    printed = tracks(side_by_side(header, layout, 7) + f"{struck}\n")
    assert found(printed, "id", "y") == [("7", "0.5000")] * 20
    assert "1 (commented out)" in printed.err


@pytest.mark.parametrize("last", ["Total,38,47.5,100", "Mittel,0.95,1.19,2.5"])
def test_a_row_of_totals_is_nobody(tracks, last):
    text = side_by_side("id,t,x,y", "{name},{t},{x},{y}", "ada", "bo")
    printed = tracks(f"{text}{last}\n")
    assert found(printed, "id") == [("ada",), ("bo",)] * 20
    assert "1 (a row of totals)" in printed.err
    assert found(tracks(f"{text}Total,2,1,9\n"), "id")[-1] == ("Total",)


def test_a_class_in_full_width_letters_is_the_same_class(tracks):
    wide = "".join(chr(ord(letter) + 0xFEE0) for letter in "person")
    printed = tracks(side_by_side("t,x,y,class", "{t},{x},{y},{name}", wide, "car"))
    assert found(printed, "y", "class") == [("0.5000", "pedestrian")] * 20
