import warnings
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.path import Path
from PIL import Image

from sfm_predictor.drawing.lettering import lettered
from sfm_predictor.drawing.marks import likely_region
from sfm_predictor.drawing.page import Page
from sfm_predictor.messages.outgoing.colours import Palette
from support.corridor import corridor_bag
from support.messages import people, write_bag
from support.walks import table_of


@pytest.fixture
def saved(monkeypatch):
    """The figures that are written, which are written all the same."""
    figures, save = [], Page.save
    monkeypatch.setattr(Page, "save", lambda *both: [figures.append(both[0].figure), save(*both)])
    return figures


def legend_of(figure):
    return {text.get_text() for text in figure.legends[0].get_texts()}


def marks_in(axes):
    return {one.get_label() for one in [*axes.collections, *axes.patches, *axes.images]}


def test_a_moment_shows_the_robot_the_doubt_and_who_avoids_whom(run, saved, tmp_path):
    bag = corridor_bag(tmp_path / "a.mcap")
    run("replay", "-o", tmp_path / "a.png", tmp_path / "a.svg", bag, "--at", 3)
    ((axes,),) = [figure.axes for figure in saved]
    assert {"robot", "50 % likely", "avoids", "wall", "what they did"} <= marks_in(axes)
    assert marks_in(axes) == legend_of(saved[0])
    assert "ada avoids bo" in [one.get_text() for one in axes.texts]
    assert "at 3.0 s" in axes.get_title()
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    assert Image.open(tmp_path / "a.png").width == 900


def test_tracks_draws_what_was_read_in_that_time(run, saved, tmp_path):
    bag = corridor_bag(tmp_path / "a.mcap")
    run("tracks", bag, "--start", 1, "--end", 3, "-o", tmp_path / "a.svg")
    floor = saved[0].axes[0]
    assert marks_in(floor) == legend_of(saved[0]) >= {"track", "robot", "wall"}
    (lines,) = [one for one in floor.collections if one.get_label() == "track"]
    ends = [line[[0, -1], 0] for line in lines.get_segments()]
    assert np.array(ends) == pytest.approx(np.array([[1, 3], [8, 6]]))


def test_each_moment_gets_a_panel(run, saved, tmp_path):
    run("simulate", "passing", "--at", 1, "--at", 2, "--at", 4, "-o", tmp_path / "a.png")
    titles = [axes.get_title() for axes in saved[0].axes if axes.get_visible()]
    assert [title.split(" at ")[1][:3] for title in titles] == ["1.0", "2.0", "4.0"]


def test_the_worst_forecast_is_of_the_one_who_turns_back(run, saved, tmp_path):
    table = table_of(tmp_path / "a.csv", lambda t, n: (min(t, 12 - t) if n else t, 0), 2, 30)
    table.write_text(table.read_text().replace(",1,", ",bo,"))
    run("evaluate", table, "-o", tmp_path / "a.png")
    worst = saved[0].axes[3]
    assert "at 12.0 s" in worst.get_title()
    assert "bo" in [one.get_text() for one in worst.texts]
    assert marks_in(worst) <= legend_of(saved[0])


def test_names_in_any_script_draw_without_a_warning(run, tmp_path):
    names = ["李明", "李明李明李明a", "Ирина", "अनु", "مريم", "🙂", "$a_{$", "a\x07b"]
    rows = [f"{t},{name},{t},{2 * n}" for t in range(3) for n, name in enumerate(names)]
    (tmp_path / "ロビー.csv").write_text("\n".join(["t,id,x,y", *rows]), encoding="utf-8")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        run("replay", tmp_path / "ロビー.csv", "-o", tmp_path / "a.png", tmp_path / "a.svg")
    assert lettered("Ирина", 9)[0] == "Ирина"
    assert lettered("a\U000f1234", 9)[0] == "a<U+F1234>"


def test_neighbours_differ_in_colour_and_keep_it():
    palette, places = Palette(), np.column_stack([np.arange(40.0), np.zeros(40)])
    ids = [f"track {13 * n}" for n in range(40)]
    colours = palette.colours(ids, places)
    for apart in range(1, 8):
        assert np.linalg.norm(colours[apart:] - colours[:-apart], axis=1).min() > 0.25
    assert palette.colours(ids[:4:-1], places[5:]) == pytest.approx(colours[:4:-1])


@pytest.mark.parametrize("chance", [0.5, 0.9])
def test_a_region_holds_its_share_of_a_mixture(chance):
    means, weights = np.array([[0.0, 0], [20, 0], [0, 30]]), np.array([0.6, 0.3, 0.1])
    spreads = np.array([[[1.0, 0.5], [0.5, 1]], 0.1 * np.eye(2), 9 * np.eye(2)])
    outlines = likely_region(means[:, None], weights, spreads[:, None], chance)
    rng = np.random.default_rng(0)
    modes = zip(means, spreads, (20_000 * weights).astype(int), strict=True)
    points = np.vstack([rng.multivariate_normal(*mode) for mode in modes])
    inside = np.any([Path(outline).contains_points(points) for outline in outlines], axis=0)
    assert inside.mean() == pytest.approx(chance, abs=0.015)


def test_the_worst_forecasts_of_two_trackers_that_see_one_person(run, saved, tmp_path):
    events = [
        (1 + t, topic, people(1 + t, {name: [min(t, 8 - t), bias]}))
        for t in np.arange(80) / 10
        for topic, name, bias in (("/laser", "ada", 0), ("/camera", "7", 0.05))
    ]
    bag, topics = (
        write_bag(tmp_path / "a.mcap", events),
        ("--topic", "/laser", "--topic", "/camera"),
    )
    printed = run("evaluate", bag, *topics, "-o", tmp_path / "a.png").out
    assert "/laser: rate 10.0 Hz" in printed
    assert "/camera: rate 10.0 Hz" in printed
    assert [one.get_text() for one in saved[0].axes[3].texts] == ["ada"]


def test_a_person_keeps_their_colour_from_panel_to_panel(run, saved, tmp_path):
    rows = [f"{t},{one},{t},{one}" for t in range(9) for one in (1, 2) if one == 2 or t < 3]
    (tmp_path / "a.csv").write_text("\n".join(["t,id,x,y", *rows]))
    run("replay", tmp_path / "a.csv", "--at", 2, "--at", 8, "-o", tmp_path / "a.png")
    (first, second), (remaining,) = (
        one.get_facecolor().tolist()
        for axes in saved[0].axes
        for one in axes.collections
        if one.get_label() == "person"
    )
    assert remaining == second != first
