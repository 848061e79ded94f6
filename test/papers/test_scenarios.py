import numpy as np
import pytest

from benchmarks.papers.runs import GOAL, XY, T, simulate
from sfm_predictor.settings.presets import PRESETS
from support.walks import crossings, rows_of

MAZE = {
    "duration": 150,
    "walls": [
        [0, 0, 12, 0],
        [12, 0, 12, 8],
        [12, 8, 0, 8],
        [0, 8, 0, 0],
        [4, 0, 4, 6.6],
        [8, 8, 8, 1.4],
    ],
    "destinations": {"east": [11, 7], "west": [1, 1]},
    "people": [
        {"id": "ada", "at": [3.8, 1], "to": "east", "speed": 3},
        {"id": 4, "at": [11, 1], "to": "west", "start": 2},
    ],
    "crowds": [{"count": 15, "area": [0.5, 2, 3.5, 7.5], "to": "east"}],
}


@pytest.mark.parametrize("model", PRESETS)
def test_everyone_finds_the_way_and_nobody_crosses_a_wall(model):
    tracks = simulate(MAZE, model=model)
    assert set(tracks) == {"ada", *range(4, 20)}
    assert tracks[4][0, T] == 2
    for track in tracks.values():
        goal = list(MAZE["destinations"].values())[int(track[-1, GOAL])]
        assert np.linalg.norm(track[-1, XY] - goal) <= 0.5
        assert crossings(track[:, XY], MAZE["walls"]) == 0


# Zainuddin's forces, meant for wide one-way flows, reach too far for two to pass in 2 m.
@pytest.mark.parametrize(
    ("model", "width"),
    [(model, width) for model in PRESETS for width in (3 if model == "zainuddin" else 1.5, 20)],
)
def test_two_people_exactly_head_on_both_arrive(model, width):
    content = {
        "walls": [[-3, y, 13, y] for y in (-width / 2, width / 2)],
        "destinations": {"a": [10, 0], "b": [0, 0]},
        "people": [{"at": [0, 0], "to": "a"}, {"at": [10, 0], "to": "b"}],
    }
    assert max(track[-1, T] for track in simulate(content, model=model).values()) < 25


def test_a_seed_fixes_the_result_and_the_order_of_people_does_not_change_it():
    short = MAZE | {"duration": 8}
    first = simulate(short, seed=1)
    reordered = simulate(short, seed=1, people=MAZE["people"][::-1])
    assert all(np.array_equal(first[one], reordered[one]) for one in first)
    assert not np.array_equal(first[9], simulate(short, seed=2)[9])


def test_a_scripted_person_is_heeded_and_never_pushed(run, tmp_path):
    (tmp_path / "s.yaml").write_text(
        "destinations: {lift: [9, 0]}\npeople:\n"
        "  - {id: 1, at: [0, 0], to: lift}\n  - {id: 2, path: [[1, 9, 0], [10, 0, 0]], to: lift}"
    )
    rows = rows_of(run("simulate", tmp_path / "s.yaml").out)
    scripted = [row for row in rows if row["id"] == "2"]
    assert [float(row["x"]) + float(row["t"]) for row in scripted] == pytest.approx([10] * 91)
    assert {(float(row["y"]), row["destination"]) for row in scripted} == {(0, "lift")}
    assert max(abs(float(row["y"])) for row in rows) > 0.4


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (
            "people: [{id: 1, at: [0, 0], to: dor}]",
            "person 1: unknown destination 'dor': did you mean 'door'",
        ),
        ("people: [{id: 1, at: [0, 0], sped: 1}]", "did you mean 'speed'"),
        ("peple: []", "did you mean 'people'"),
        ("people: [{id: 1, at: [0, 0], to: safe}]", "person 1 cannot reach 'safe'"),
        ("people: [{id: 1, at: [5, 6], to: door}]", "person 1 starts in a wall"),
        ("people: [{id: 1, at: [0, 0], friends: [7]}]", "friend 7"),
        ("people: [{id: 1, at: [0, 0]}, {id: 1, at: [1, 0]}]", "two people have the id 1"),
        ("people: [{id: 1, path: [[1, 0, 0], [1, 2, 0]]}]", "t rising"),
        ("crowds: [{count: 90, area: [0, 0, 2, 2], to: door}]", "crowd 1 does not fit"),
        ("crowds: [{count: 9, area: [0, 0, 0, 0], to: door}]", "crowd 1 does not fit"),
        ("crowds: [{count: 2, area: [0, 0, 2, 2], influence: 2}]", "crowd 1: influence is 2"),
    ],
)
def test_a_bad_scenario_is_named_with_its_cause(refused, tmp_path, text, complaint):
    scene = "walls: [[5, 5, 7, 5], [7, 5, 7, 7], [7, 7, 5, 7], [5, 7, 5, 5]]\n"
    (tmp_path / "s.yaml").write_text(f"{scene}destinations: {{door: [9, 0], safe: [6, 6]}}\n{text}")
    assert complaint in refused("simulate", tmp_path / "s.yaml")
