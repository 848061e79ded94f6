"""Rebuilds every shipped fitted value: the defaults, and those in config/benchmark."""

import functools
import multiprocessing
from collections.abc import Collection
from pathlib import Path

import numpy as np
import torch

from benchmarks.public_data import ETH_UCY, OUTDOOR, TRACKED, data_folder
from benchmarks.refit import ALIKE, EVERYTHING, FOLDS, HELD_OUT, gait, intentions, modes
from benchmarks.refit.sets import Recipe, examples_of, recipes
from sfm_predictor.fitting.blend import cases_of, fit_blend
from sfm_predictor.fitting.examples import Examples
from sfm_predictor.fitting.fit import BELIEF_STIFFNESS, BLEND_STIFFNESS, FULL, GAIT_STIFFNESS
from sfm_predictor.fitting.linear import fit_belief, fit_gait
from sfm_predictor.fitting.strengths import planned
from sfm_predictor.settings.estimators import Estimators
from sfm_predictor.settings.fitted import SHIPPED, Fitted, parameter_file

# This share of the frames is shown with no memory, so that the estimators also suit a new place.
COLD_SHARE = 0.4
EXAMPLES: dict[Recipe, Examples] = {}


def fit_everything(tables: Collection[str], alike: Collection[str]) -> tuple[Fitted, Estimators]:
    """Each part is fitted on the output of those before it."""
    torch.set_num_threads(1)
    torch.manual_seed(0)
    chosen = {one: examples for one, examples in EXAMPLES.items() if one.table in tables}
    sets = [
        examples._replace(weight=ALIKE * examples.weight)
        if one.table in alike and one.kind != "degraded"
        else examples
        for one, examples in chosen.items()
    ]
    fitted = fit_gait(sets, Fitted.blank()._replace(refinement=0.0), GAIT_STIFFNESS)
    fitted = fitted._replace(refinement=1.0)
    estimators = Estimators(gait.train_gait(sets, fitted), (), (), (), ())
    of_places = {
        one: examples
        for one, examples in chosen.items()
        if one.teaches_places and one.table in (alike or tables)
    }
    # Trackers' clips are too short to show where people end up.
    arriving = [examples for one, examples in of_places.items() if one.table not in TRACKED]
    fitted = fitted._replace(belief=fit_belief(arriving, fitted.belief, FULL, BELIEF_STIFFNESS))
    cases = cases_of(list(of_places.values()), fitted, estimators, FULL)
    fitted = fitted._replace(blend=fit_blend(cases, fitted.blend, BLEND_STIFFNESS))
    rng = np.random.default_rng(0)
    colds = [(rng.random(one.frames[-1] + 1) < COLD_SHARE)[one.frames] for one in sets]
    plans = [
        planned(one, fitted, estimators, FULL, cold) for one, cold in zip(sets, colds, strict=True)
    ]
    pairs = intentions.train_intentions(list(map(intentions.table_of, sets, plans)))
    estimators = estimators._replace(intentions=pairs)
    table_of = functools.partial(modes.table_of, fitted=fitted, estimators=estimators)
    shared, few, many = modes.train_modes(list(map(table_of, sets, plans)))
    return fitted, estimators._replace(modes=shared, few_modes=few, many_modes=many)


def refit(path: Path, tables: Collection[str]) -> None:
    fitted, estimators = fit_everything(tables, OUTDOOR if path.stem in ETH_UCY else ())
    estimators.save(path.with_suffix(".npz"))
    comment = f"Written by `make fit`. Fitted on: {', '.join(tables)}."
    if path != SHIPPED:
        fitted = fitted._replace(estimators=path.with_suffix(".npz").name)
    path.write_text(parameter_file(fitted, comment), encoding="utf-8")
    print(f"wrote {path}", flush=True)


if __name__ == "__main__":
    folder, forking = data_folder(__doc__), multiprocessing.get_context("fork")
    with forking.Pool() as pool:
        collected = pool.map(functools.partial(examples_of, folder), recipes(), chunksize=2)
    EXAMPLES.update(zip(recipes(), collected, strict=True))
    jobs = [
        (SHIPPED, EVERYTHING),
        *((HELD_OUT / f"{name}.yaml", tables) for name, tables in FOLDS.items()),
    ]
    with forking.Pool() as pool:  # made now, so that the workers inherit the examples
        pool.starmap(refit, jobs, chunksize=1)
