"""A campaign's folder: `campaign.sqlite` for counts and elites, and `findings/` for plain JSON files.

The files are the record of what was found. Each is written atomically before it is reported.
"""

import fcntl
import json
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from capdom.errors import InputError
from capdom.formats.graphs.native import instance_from_json, instance_to_json
from capdom.formats.json_text import check_format, load_json
from capdom.formats.writing import make_folder
from capdom.quantity import exact_text, parse_number
from fuzz import findings
from fuzz.findings import Finding
from fuzz.running.tally import Tally
from fuzz.running.tasks import Elite

FORMAT = "capdom-campaign/1"
WORST = ".worst"


@dataclass
class Store:
    folder: Path
    database: sqlite3.Connection
    subject: dict[str, Any] | None = None  # the solver under test; empty for the claims
    tally: Tally = field(default_factory=Tally)
    elites: dict[str, Elite] = field(default_factory=dict)
    next_batch: int = 0  # every batch number below it may have been used
    seconds: float = 0
    graphs_done: dict[str, int] = field(default_factory=dict)  # how far each --graphs file has been read
    grounds: list[str] = field(default_factory=list)  # the options for instances that some run has used
    designs: int = 0  # tried in cooling runs; only the best of each run is among the instances

    def commit(self) -> None:
        state = {
            "format": FORMAT,
            "subject": self.subject,
            "tally": self.tally.as_json(),
            "elites": {key: [exact_text(share), instance_to_json(one)] for key, (share, one) in self.elites.items()},
            "next_batch": self.next_batch,
            "seconds": self.seconds,
            "graphs_done": self.graphs_done,
            "grounds": self.grounds,
            "designs": self.designs,
        }
        with self.database:
            self.database.executemany(
                "REPLACE INTO state VALUES (?, ?)", ((k, json.dumps(v)) for k, v in state.items())
            )

    def finding_path(self, failure_id: str, suffix: str = "") -> Path:
        return self.folder / "findings" / findings.file_name(failure_id, suffix)

    def saved_findings(self) -> dict[str, Finding]:
        saved = {}
        for path in sorted((self.folder / "findings").glob("*.json")):
            if not path.stem.endswith(WORST):
                failure = findings.load(path)
                worst = self.finding_path(failure.id, WORST)
                saved[failure.id] = Finding(path, failure, worst if worst.exists() else None)
        return saved


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    """Only one campaign at a time may hold a folder. The lock goes with the process, however that ends."""
    make_folder(folder / "findings")
    path = folder / "campaign.sqlite"
    with ExitStack() as stack:
        try:
            fcntl.flock(stack.enter_context((folder / "lock").open("a")), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another campaign is running in this folder") from None
        except OSError as error:
            raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
        try:
            yield _loaded(folder, stack.enter_context(closing(sqlite3.connect(path))), str(path))
        except sqlite3.Error as error:
            raise InputError(f"{path}: {error}; the files in {folder / 'findings'} are safe") from None


def _loaded(folder: Path, database: sqlite3.Connection, name: str) -> Store:
    database.execute("PRAGMA journal_mode = WAL")  # so that someone who reads the counts never blocks a commit
    database.execute("CREATE TABLE IF NOT EXISTS state (key TEXT PRIMARY KEY, value TEXT NOT NULL)")
    rows = dict(database.execute("SELECT key, value FROM state"))
    if not rows:
        return Store(folder, database)
    try:
        check_format(json.loads(rows["format"]), FORMAT, name)
        elites = {
            key: Elite(parse_number(share), instance_from_json(data, name))
            for key, (share, data) in load_json(rows["elites"], name).items()
        }
        rows = {"grounds": "[]", "designs": "0"} | rows  # the first release kept neither
        subject, tally, *rest = (
            json.loads(rows[key])
            for key in ("subject", "tally", "next_batch", "seconds", "graphs_done", "grounds", "designs")
        )
        return Store(folder, database, subject, Tally.from_json(tally), elites, *rest)
    except (KeyError, TypeError, json.JSONDecodeError) as error:
        raise InputError(f"{name}: the campaign's state is damaged: {error!r}") from None
