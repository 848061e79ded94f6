"""What release 0.4.0 (commit 81e1418) wrote still works. Never change or regenerate fourth/.

It has site memory version 3, `fitted.version` 3 and weights of version 1.
"""

from pathlib import Path

from sfm_predictor import Config
from sfm_predictor.evaluation.metrics import evaluate
from support.recordings import last_part, recorded_from
from support.releases import assert_memory_opens_whole
from support.walks import circling, table_of

FOURTH = Path(__file__).with_name("fourth")


def test_trained_weights_are_as_accurate_on_their_recording(tmp_path):
    recorded = recorded_from(table_of(tmp_path / "walks.csv", circling, people=40))
    scores = evaluate(recorded, Config.load(FOURTH / "trained.yaml"), last_part(recorded))
    assert scores.summary()["ade"] < 1.03 * 0.1298


def test_a_site_memory_with_a_named_floor_opens_whole(tmp_path):
    assert_memory_opens_whole(FOURTH / "site.npz", tmp_path, records=176)
