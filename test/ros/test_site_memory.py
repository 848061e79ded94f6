"""The live node, and a file that an earlier run left."""

import numpy as np

from sfm_predictor import Config, Predictor, Scene
from support.live import PATHS, status_of
from support.messages import pose_array
from support.walks import follow


def earlier(folder, frame):
    predictor = Predictor(Config(site_memory=(file := folder / "site.npz")), Scene(frame=frame))
    follow(predictor, 1, [[0, 50], [20, 50]])
    assert predictor.save_site_memory()
    return file


def watch(client, frame):
    def walk():
        client.send("/legs", pose_array(client.now, [[client.now - 1000, 0]], frame))

    client.in_step(client.listen("paths", PATHS), walk, 20)


def test_a_memory_in_odom_is_left_alone_and_the_node_says_so(client, tmp_path):
    saved = (file := earlier(tmp_path, "odom")).read_bytes()
    node = client.start(input_topics="[/legs]", site_memory=file)
    diagnostics = client.listen("/diagnostics", "diagnostic_msgs/DiagnosticArray")
    watch(client, "odom")
    assert "earlier run of 'odom'" in node.log
    client.until(lambda: "earlier run of 'odom'" in status_of(diagnostics)[0])
    assert (node.stop(), file.read_bytes() == saved) == (0, True)


def test_a_node_does_not_bring_back_a_file_that_was_deleted(client, tmp_path):
    file = earlier(tmp_path, "map")
    node = client.start(input_topics="[/legs]", frame="map", site_memory=file)
    watch(client, "map")
    file.unlink()
    assert node.stop() == 0
    with np.load(file) as saved:
        assert set((saved["states"][:, 1] + saved["origin"][1]).round()) == {0}
