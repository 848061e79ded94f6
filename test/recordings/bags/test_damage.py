"""Seeded flips and cuts: a reader gives the right rows, or says what it lost."""

import os
import re
import struct
from types import SimpleNamespace

import numpy as np
import pytest
from mcap.writer import CompressionType

from sfm_predictor import Config, InputError, Predictor
from sfm_predictor.cli.main import main
from sfm_predictor.recordings.bags.bag import Bag
from support.messages import pose_array, serialise, write_bag
from support.walks import follow, table_of

# For a longer search, set more.
TRIES = int(os.environ.get("SFM_PREDICTOR_FUZZ", "40"))
LAYOUTS = {
    "zstd": {},
    "lz4": {"compression": CompressionType.LZ4},
    "plain": {"compression": CompressionType.NONE},
}


def write(path, **options):
    rng = np.random.default_rng(0)
    frames = ((1 + k / 10, rng.normal([[k / 10, 3], [5, k / 20]], 0.01)) for k in range(300))
    events = [(t, "/legs", pose_array(t, places)) for t, places in frames]
    return write_bag(path, events, chunk_size=4000, **options)


def messages_in(path):
    return list(Bag(path).messages(["/legs"]))


def spoiled(data, seed):
    """One flipped bit, a run of zeros, or a cut."""
    rng, data = np.random.default_rng(seed), bytearray(data)
    at = int(rng.integers(len(data)))
    if seed % 4 < 2:
        data[at] ^= 1 << rng.integers(8)
    else:
        data[at : at + 600] = bytes(len(data[at : at + 600]))
    return bytes(data[:at] if seed % 4 == 3 else data)


@pytest.mark.parametrize("indexed", [True, False])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_damaged_mcap_gives_no_wrong_message_and_hides_no_loss(tmp_path, caplog, layout, indexed):
    whole = write(tmp_path / "whole.mcap", **LAYOUTS[layout])
    right, data = messages_in(whole), whole.read_bytes()
    data = data if indexed else data[: struct.unpack("<Q", data[-28:-20])[0]]
    for seed in range(TRIES):
        (path := tmp_path / f"{seed}.mcap").write_bytes(spoiled(data, seed))
        caplog.clear()
        try:
            read = messages_in(path)
        except InputError:
            continue
        assert set(read) <= set(right), seed
        assert read == right or caplog.messages, seed


@pytest.mark.parametrize("indexed", [True, False])
def test_reading_goes_on_after_a_hole_and_the_times_lost_are_given(tmp_path, caplog, indexed):
    path = write(tmp_path / "a.mcap")
    right, data = messages_in(path), bytearray(path.read_bytes())
    data[len(data) // 2 : len(data) // 2 + 4000] = bytes(4000)
    path.write_bytes(data if indexed else data[:-30])
    lost = [one.arrival / 1e9 for one in set(right) - set(messages_in(path))]
    told = [*map(float, re.findall(r"([\d.]+) s\b", caplog.text))]
    assert 0 < len(lost) < len(right) / 3
    assert (min(told), max(told)) == pytest.approx((min(lost), max(lost)), abs=0.11)


def test_a_damaged_message_is_read_or_counted(tmp_path, capsys):
    """With no checksum, a changed number cannot be told. All else has to be."""
    good = pose_array(1, [[1, 2], [3, 4]])
    events = [(1, "/legs", good)] + [
        (2 + seed, "/legs", SimpleNamespace(data=spoiled(serialise(good), seed)))
        for seed in range(5 * TRIES)
    ]
    assert main(["tracks", str(write_bag(tmp_path / "a.mcap", events))]) == 0
    assert "(unreadable)" in capsys.readouterr().err


def test_a_damaged_table_is_read_or_refused_in_one_line(tmp_path, capsys):
    data = table_of(tmp_path / "a.csv", lambda t, n: (1.2 * t, 0), people=2).read_bytes()
    for seed in range(TRIES):
        (tmp_path / "a.csv").write_bytes(spoiled(data, seed))
        status, printed = main(["tracks", str(tmp_path / "a.csv")]), capsys.readouterr()
        assert "error: " in printed.err if status else printed.out.startswith("t,id,x,y"), seed


def test_a_damaged_site_memory_is_reported_and_kept(tmp_path, caplog):
    config = Config(site_memory=str(path := tmp_path / "site.npz"))
    predictor = Predictor(config)
    follow(predictor, 1, [[0, 0], [20, 0]])
    predictor.save_site_memory()
    data, places = path.read_bytes(), predictor._building.site.places
    headers = [one.end() + 12 for one in re.finditer(b"NUMPY", data)]
    flipped = [data[:at] + bytes([data[at] ^ 8]) + data[at + 1 :] for at in headers]
    for damaged in (*flipped, *(spoiled(data, seed) for seed in range(TRIES))):
        path.write_bytes(damaged)
        caplog.clear()
        opened = Predictor(config)
        if "left as it is" in caplog.text:
            assert not opened.save_site_memory()
            assert path.read_bytes() == damaged
        else:
            assert np.array_equal(opened._building.site.places, places)
