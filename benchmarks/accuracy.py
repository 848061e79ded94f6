"""Rewrites every table and figure in docs/accuracy.md."""

import dataclasses
import functools
import itertools
import multiprocessing
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import encounters, near_future, pages, reaction
from benchmarks.held_out import LEFT_OUT, file_of, train_missing
from benchmarks.public_data import ETH_UCY, INDOOR, data_folder, load
from sfm_predictor.evaluation.metrics import Scores, evaluate
from sfm_predictor.evaluation.moments import Protocol, moments_of
from sfm_predictor.evaluation.truth import UNKNOWN, Recorded, next_arrival
from sfm_predictor.settings.config import Config, Settings

PAPERS = ("helbing", "tamura", "nishida", "an", "zainuddin")
CHANCE_EDGES = (0, 0.05, 0.2, 0.4, 0.6, 0.8, 1)
NOISY = "zara2, noise 0.1 m"
ABLATIONS: dict[str, dict[str, float]] = {
    "Everything on": {},
    "No correction of the velocity": {"gait": 0},
    "No intentions (`subgoals: 0`)": {"subgoals": 0},
    "No following": {"fitted.strengths.follow": 0},
    "No avoiding": {"fitted.strengths.avoid": 0},
    "No giving way": {"fitted.strengths.give_way": 0},
    "No keeping company": {"fitted.strengths.keep_company": 0},
    "No keeping apart": {"fitted.strengths.keep_apart": 0},
    "No site memory": {"memory": 0},
    "No routes to destinations": {"goal_pull": 0},
    "No routing round walls": {"foresight": 0},
    "No influence of others on the destination": {"herding": 0},
    "No force against collisions": {"anticipation": 0},
    "Tamura's own distances, not estimated ones": {"estimated": 0, "subgoals": 0.3},
    "With lanes (Zainuddin)": {"lanes": 1},
    "With repulsion (Helbing, An)": {"repulsion": 600, "wall_repulsion": 300},
}


class Job(NamedTuple):
    site: str
    values: str = ""  # one of the held-out files; for any other, the defaults
    changes: dict[str, Any] | None = None
    protocol: Protocol = Protocol()


@functools.cache
def _recorded(data: Path, table: str) -> Recorded:
    return load(data, "zara2").with_noise(0.1) if table == NOISY else load(data, table)


def _score(data: Path, job: Job) -> Scores:
    stride = 1.0 if job.site == "atc_10h" else 0.4
    config = Config.load(file_of(job.values)) if job.values in LEFT_OUT else Config()
    changes: dict[str, Any] = {"horizon": 12 * stride, "step": stride, "modes": 20}
    changes |= job.changes or {}
    changes["fitted"] = {**config.fitted, **changes.get("fitted", {})}
    config = dataclasses.replace(config, **changes)
    protocol = dataclasses.replace(job.protocol, stride=stride, whole_only=True)
    tables = ETH_UCY.get(job.site, (job.site,))
    each = (evaluate(_recorded(data, one), config, protocol) for one in tables)
    return Scores.of_all([*filter(None, each)])


class Report:
    def __init__(self, data: Path, pool: Any) -> None:
        self._data, self._pool = data, pool

    def scores(self, jobs: Sequence[Job]) -> list[Scores]:
        return self._pool.map(functools.partial(_score, self._data), jobs, chunksize=1)

    def figures(self, jobs: Sequence[Job]) -> list[dict[str, float]]:
        return [one.summary() for one in self.scores(jobs)]

    def eth_ucy(self) -> None:
        def line(name: str, results: list[dict[str, float]], prefix: str = "") -> list[str]:
            pairs = [(one[f"{prefix}ade"], one[f"{prefix}fde"]) for one in results]
            ade, fde = np.mean(pairs, axis=0)
            return [name, *(f"{a:.2f} / {f:.2f}" for a, f in pairs), f"**{ade:.3f} / {fde:.3f}**"]

        cold, stream = (
            self.figures([Job(s, s, None, Protocol(cold=c)) for s in ETH_UCY])
            for c in (True, False)
        )
        rows = [line("Constant velocity", cold, "cv_")]
        for model in PAPERS:
            rows.append(
                line(
                    f"`{model}`",
                    self.figures([Job(s, s, {"model": model, "modes": 1}) for s in ETH_UCY]),
                )
            )
        rows += [line("`full`, cold", cold), line("`full`, stream", stream)]
        rows += [
            line("`full`, cold, best of 20", cold, "min_"),
            line("`full`, stream, best of 20", stream, "min_"),
        ]
        pages.publish(
            "accuracy.md", "eth_ucy", pages.table(["ADE / FDE (m)", *ETH_UCY, "Mean"], rows)
        )
        names = {
            "inside_50": "Inside the 50 % region",
            "inside_90": "Inside the 90 % region",
            "collisions": "Paths that collide",
            "cv_collisions": "The same, constant velocity",
            "side": "The side forecast is the side taken",
            "cv_side": "The same, by constant velocity",
        }
        rows = [[title, *(f"{one[key]:.3f}" for one in stream)] for key, title in names.items()]
        pages.publish("accuracy.md", "honesty", pages.table(["As a stream", *ETH_UCY], rows))

    def other_sites(self) -> None:
        sites = (*INDOOR, NOISY)
        fitted = self.figures([Job(site) for site in sites])
        held_out = self.figures([Job(site, f"without_{site.split('2,')[0]}") for site in sites])

        def line(name: str, results: list[dict[str, float]], key: str = "") -> list[str]:
            values = [one.get(key) if key else one["ade"] / one["best_cv_ade"] for one in results]
            return [name, *("" if value is None else f"{value:.3f}" for value in values)]

        rows = [line("Tuned constant velocity, ADE (m)", fitted, "best_cv_ade")]
        rows += [
            line("Ratio to it: `full`, **in-sample**", fitted),
            line("Ratio: `full`, **site held out**", held_out),
        ]
        for model in PAPERS:
            jobs = [
                Job(site, "", {"model": model, "modes": 1}, Protocol(every=3)) for site in sites
            ]
            rows.append(line(f"Ratio: `{model}`", self.figures(jobs)))
        for title, key in (
            ("Best of 20, ADE (m)", "min_ade"),
            ("Inside the 90 % region", "inside_90"),
            ("Right destination", "destination"),
        ):
            rows += [
                line(f"{title}, in-sample", fitted, key),
                line(f"{title}, held out", held_out, key),
            ]
        jobs = [
            Job("magni_a", values, None, Protocol(hide_scene=True))
            for values in ("", "without_magni_a")
        ]
        for title, hidden in zip(("in-sample", "held out"), self.figures(jobs), strict=True):
            rows.append(
                line(
                    f"Right destination with none given, {title}",
                    [{}, hidden, {}, {}, {}],
                    "destination",
                )
            )
        rows += [
            line("Paths that enter a wall", fitted, "in_wall"),
            line("The same, constant velocity", fitted, "cv_in_wall"),
        ]
        pages.publish("accuracy.md", "sites", pages.table(["", *sites], rows))

    def destinations(self) -> None:
        recorded, claims = _recorded(self._data, "magni_a"), []
        config = dataclasses.replace(Config.load(file_of("without_magni_a")), step=0.4, modes=1)
        for moment in moments_of(recorded, config, Protocol()):
            forecast, own = moment.forecast, moment.rows
            for person, row in zip(moment.people, own, strict=True):
                track = recorded.tracks[person]
                first, last = track[0, 0] + Protocol().past, track[-1, 0] - config.horizon
                later = track[track[:, 0] >= moment.stamp, 1:]
                arrival = next_arrival(later, forecast.destinations)
                if first - 1e-3 < moment.stamp < last + 1e-3 and arrival != UNKNOWN:
                    given = enumerate(forecast.destination_probabilities[row])
                    claims += [(chance, goal == arrival) for goal, chance in given]
        chances, reached = np.transpose(claims)
        bins = np.digitize(chances, CHANCE_EDGES[1:-1])
        counts = np.bincount(bins)
        header = [
            "Probability given",
            *(f"{a} to {b}" for a, b in itertools.pairwise(CHANCE_EDGES)),
        ]
        rows = [
            ["Its mean", *(np.bincount(bins, chances) / counts).tolist()],
            ["Share reached next", *(np.bincount(bins, reached) / counts).tolist()],
            ["Cases", *counts.tolist()],
        ]
        pages.publish("accuracy.md", "destinations", pages.table(header, rows))

    def ablations(self) -> None:
        rows = []
        for name, values in ABLATIONS.items():
            config = Settings.from_parameters(
                {key if "." in key else f"constants.{key}": one for key, one in values.items()}
            ).config
            constants, protocol = {**config.constants, "audit": 0}, Protocol(every=4)
            changes = {"constants": constants, "fitted": config.fitted}
            jobs = [
                Job(site, site if site in ETH_UCY else "", changes, protocol)
                for site in (*ETH_UCY, *INDOOR)
            ]
            forgetful = changes | {"constants": constants | {"memory": 0}}
            jobs.append(Job("citr_people", "without_citr", forgetful, protocol))
            results = self.figures(jobs)
            errors = [
                np.mean([one["ade"] for one in results[:5]]),
                *(one["ade"] for one in results[5:]),
            ]
            errors += [np.mean([one["min_ade"] for one in results[:-1]]), results[2]["collisions"]]
            errors += [results[6]["destination"]]
            rows.append([name, *(f"{value:.3f}" for value in errors)])
        header = [
            "ADE (m)",
            "ETH/UCY",
            *INDOOR,
            "citr_people",
            "Best of 20, mean",
            "Collisions, univ",
            "Destination, magni_a",
        ]
        pages.publish("accuracy.md", "ablations", pages.table(header, rows))

    def horizons(self) -> None:
        sites = ("zara2", "univ", "magni_a", "atc_10h")
        changes = {"horizon": 12, "step": 1, "modes": 1}
        jobs = [
            Job(site, site if site in ETH_UCY else f"without_{site}", changes, Protocol(every=2))
            for site in sites
        ]
        figure, axes = pages.panels(1, len(sites), 3)
        rows = []
        for site, scores, panel in zip(sites, self.scores(jobs), axes, strict=True):
            curves, seconds = scores.curves(), scores.times.ahead[scores.times.steps]
            rows.append(
                [
                    site,
                    *(
                        f"{curves['ours'][k]:.2f} ({curves['best_cv'][k]:.2f})"
                        for k in (0, 1, 3, 7, 11)
                    ),
                ]
            )
            panel.plot(seconds, curves["ours"], label="full")
            panel.plot(seconds, curves["best_cv"], color="0.3", label="constant velocity")
            panel.set(title=site, xlabel="seconds ahead", xlim=0, ylim=0)
        axes[0].set_ylabel("mean error (m)")
        axes[0].legend()
        pages.save(figure, "horizons.png")
        pages.publish(
            "accuracy.md",
            "horizons",
            pages.table(["Error (m)", "1 s", "2 s", "4 s", "8 s", "12 s"], rows),
        )


if __name__ == "__main__":
    folder = data_folder(__doc__)
    train_missing(folder)
    with multiprocessing.Pool() as workers:
        report = Report(folder, workers)
        near_future.publish(folder, workers)
        encounters.publish(folder, workers)
        reaction.report(folder)
        report.eth_ucy()
        report.other_sites()
        report.destinations()
        report.ablations()
        report.horizons()
