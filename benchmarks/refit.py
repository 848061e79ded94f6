"""Rebuilds every shipped fitted value: the defaults, and those in config/benchmark."""

import dataclasses
import functools
import multiprocessing
from pathlib import Path

from benchmarks.public_data import ETH_UCY, INDOOR, OUTDOOR, data_folder, load
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.examples import Examples, collect
from sfm_predictor.fitting.fit import fit
from sfm_predictor.settings.fitted import SHIPPED, parameter_file
from sfm_predictor.simulation.scenario import Scenario
from sfm_predictor.simulation.simulator import Simulator
from sfm_predictor.tracking.observation import Observation

HELD_OUT = Path(__file__).parent.parent / "config/benchmark"
# Most public tracks are smoothed, so copies with noise stand for real trackers.
NOISY = {
    "zara1": 0.02,
    "zara2": 0.1,
    "zara3": 0.05,
    "univ3": 0.07,
    "uni_examples": 0.15,
    "navware13": 0.08,
}
# thor1 is the only small indoor space with a true map.
WEIGHTS = {"thor1": 3.0}
# Hardly anyone in the public sets runs, so copies at twice the speed stand for those who do.
HURRIED = ("hotel", "zara1", "zara3", "univ3")
LOBBY = "simulated lobby"
# Fitted without these tables. The three zara recordings are of one street.
SITES = {name: (name,) for name in INDOOR} | {"zara": ("zara1", "zara2", "zara3")}


def _hurried(recorded: Recorded) -> Recorded:
    frames = (dataclasses.replace(one, stamp=one.stamp / 2) for one in recorded.observations[::2])
    return Recorded.of(recorded.name, None, ((frame, Pose2D()) for frame in frames))


@functools.cache
def all_examples(data: Path) -> list[Examples]:
    recordings = {name: load(data, name) for name in OUTDOOR + INDOOR}
    sets = [collect(one, WEIGHTS.get(name, 1.0)) for name, one in recordings.items()]
    sets += [collect(recordings[name].with_noise(noise), 0.35) for name, noise in NOISY.items()]
    sets += [collect(_hurried(recordings[name]), 0.3) for name in HURRIED]
    # A robot is often new to a place, so some examples have a memory of only a few minutes.
    unknown = load(data, "magni_a", with_scene=False)
    first = unknown.observations[0].stamp
    sets += [
        collect(unknown.between(first + start, first + start + 180), 0.3) for start in (0, 900)
    ]
    # No public set has both walls and given destinations. The demo's own seed is left out.
    lobby = Scenario.load("lobby")
    for seed in (1, 2):
        frames = (
            (Observation.of(one.time, one.ids, one.positions), Pose2D())
            for one in Simulator(lobby, seed).run()
        )
        sets.append(collect(Recorded.of(LOBBY, lobby.scene, frames).with_noise(0.02 * seed), 0.15))
    return sets


def refit(data: Path, path: Path, names: list[str]) -> None:
    fitted = fit([examples for examples in all_examples(data) if examples.name in names])
    comment = f"Written by `make fit`. Fitted on: {', '.join(names)}."
    path.write_text(parameter_file(fitted, comment), encoding="utf-8")
    print(f"wrote {path}", flush=True)


if __name__ == "__main__":
    folder = data_folder(__doc__)
    everything = [*OUTDOOR, *INDOOR, LOBBY]
    jobs = [(folder, SHIPPED, everything)]
    for scene, tables in ETH_UCY.items():
        jobs.append(
            (folder, HELD_OUT / f"{scene}.yaml", [one for one in OUTDOOR if one not in tables])
        )
    for site, tables in SITES.items():
        jobs.append(
            (
                folder,
                HELD_OUT / f"without_{site}.yaml",
                [one for one in everything if one not in tables],
            )
        )
    HELD_OUT.mkdir(exist_ok=True)
    all_examples(folder)  # once, before the workers fork
    with multiprocessing.get_context("fork").Pool() as pool:
        pool.starmap(refit, jobs, chunksize=1)
