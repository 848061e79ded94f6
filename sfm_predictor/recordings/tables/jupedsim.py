"""JuPedSim's trajectories, which it writes to SQLite, as a plain table."""

import contextlib
import sqlite3
from pathlib import Path

from sfm_predictor.base.errors import InputError


def is_jupedsim(path: Path) -> bool:
    if not path.is_file():
        return False
    with contextlib.suppress(sqlite3.Error), _opened(path) as database:
        query = "SELECT name FROM sqlite_master WHERE name = 'trajectory_data'"
        return any(database.execute(query))
    return False


def jupedsim_table(path: Path) -> str:
    try:
        with _opened(path) as database:
            rates = database.execute("SELECT value FROM metadata WHERE key = 'fps'")
            rows = database.execute("SELECT frame, id, pos_x, pos_y FROM trajectory_data")
            lines = [*(f"# fps: {rate}" for (rate,) in rates), "frame,id,x (m),y (m)"]
            return "\n".join([*lines, *(",".join(map(str, row)) for row in rows), ""])
    except sqlite3.Error as error:
        raise InputError(f"{path} is damaged ({error}): copy it again") from None


def _opened(path: Path) -> contextlib.closing[sqlite3.Connection]:
    return contextlib.closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True))
