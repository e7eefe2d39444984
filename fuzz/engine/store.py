"""A campaign's folder: `campaign.sqlite` for counts and elites, and `findings/` for plain JSON files.

The files are the record of what was found. Each is written atomically before it is reported. Those that were made with
an earlier version of the user's code are under `outdated/`.
"""

import json
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from capdom.errors import InputError
from capdom.formats.graphs.native import instance_from_json, instance_to_json
from capdom.formats.json_text import check_format, load_json
from capdom.formats.writing import make_folder
from capdom.quantity import exact_text, parse_number
from capdom.wording import option
from fuzz import findings
from fuzz.engine.census import Counted
from fuzz.engine.plan import Plan, Stream
from fuzz.engine.search import Search
from fuzz.engine.sources import InOrder, Source
from fuzz.engine.tally import Failure, Tally
from fuzz.search.archive import Cell, Elite, cell_named
from fuzz.targets.rare_branches import BRANCHES
from fuzz.targets.target import Target
from invariants.core.outcome import roughly
from invariants.isolation.processes import require_posix

FORMAT, CENSUS_FORMAT = "capdom-campaign/1", "capdom-census/1"
_CENSUS = "census"  # in the subject

_ADDED_SINCE_THE_FIRST_RELEASE = {"grounds": "[]", "designs": "0", "fingerprint": "null", "censuses": "{}"}
"""The defaults for an older folder, in the order of Store's fields."""

_COMMIT_SECONDS = 1.0
_ELITES_SECONDS = 20.0  # between commits of the elites, which are many, and whose loss costs only time


@dataclass
class Store:
    folder: Path
    database: sqlite3.Connection
    subject: dict[str, Any] | None = None  # the solver under test; empty for the claims
    tally: Tally = field(default_factory=Tally)
    elites: dict[Cell, Elite] = field(default_factory=dict)
    next_batch: int = 0  # each run takes a number, for its seeds
    seconds: float = 0
    graphs_done: dict[str, int] = field(default_factory=dict)  # how far each claim is in each source
    grounds: list[str] = field(default_factory=list)  # the options for instances that some run has used
    designs: int = 0  # tried in cooling runs; only the best of each run is among the instances
    fingerprint: str | None = None  # of the user's code that all this is about
    censuses: dict[str, Any] = field(default_factory=dict)  # the state of each of a census's sources, by its key
    has_started_again: bool = False  # in this run, because that code had changed

    def begin(self, ground: str, seed: int) -> str:
        """Starts a run on the instances that `ground` describes. Its seed is one that no earlier run has had."""
        self._ground, self._earlier = ground, Tally.from_json(self.tally.as_json())
        self._seconds_before, self._designs_before, self._committed = self.seconds, self.designs, 0.0
        self._elites_committed = time.monotonic()
        is_new_ground = bool(self.grounds) and ground not in self.grounds
        self.on_other_ground = self._earlier if is_new_ground else Tally()  # the counts that say nothing of this run's
        self.next_batch += 1
        self.commit()
        return f"{seed}/run {self.next_batch}"

    def take_up(self, stream: Stream) -> None:
        """Its sources go on from where the last run left them."""
        keys = stream.claim_ids
        for source in stream.sources:
            if isinstance(source, Counted):
                source.resume_from(self.censuses.get(str(source.key)))
            elif isinstance(source, InOrder) and source.key is not None:
                source.resume_at(min(self._place_of(source, key) for key in keys or [""]))
            elif isinstance(source, Search):
                for cell, elite in self.elites.items():
                    if (not keys or cell.claim_id in (*keys, *BRANCHES)) and stream.space.fits(elite.instance):
                        source.lessons.archive.put(cell, elite)

    def examined_for(self, claim_ids: list[str]) -> int:
        """By the claim that has had fewest. Instances that were examined for other claims do not count."""
        return min((self.tally.score(key).verdicts.total() for key in claim_ids), default=self.tally.instances)

    def _place_of(self, source: Source, key: str) -> int:
        shared = self.graphs_done.get(str(source.key).partition(" ")[0], 0)  # earlier releases kept one for each file
        has_had_them = self.examined_for([key] if key else []) >= shared
        return self.graphs_done.get(f"{source.key} for {key}", shared * has_had_them)

    def record(self, plan: Plan, seconds: float, *, must_commit: bool) -> None:
        self.seconds = self._seconds_before + seconds
        if not must_commit and time.monotonic() - self._committed < _COMMIT_SECONDS:
            return
        searches = [source for source in plan.sources if isinstance(source, Search)]
        self.designs = self._designs_before + sum(search.designs for search in searches)
        for stream in plan.streams:
            for source, key in product(stream.sources, stream.claim_ids or [""]):
                if isinstance(source, Counted):
                    if source.key is not None and source.handed_out:
                        self.censuses[source.key] = source.as_json()
                elif source.key is not None:
                    self.graphs_done[f"{source.key} for {key}"] = source.next_start
        if self.new_instances and self._ground not in self.grounds:
            self.grounds.append(self._ground)
        self._committed = time.monotonic()
        with_elites = must_commit or self._committed - self._elites_committed > _ELITES_SECONDS
        if with_elites:
            self.elites = {cell: elite for search in searches for cell, elite in search.lessons.archive.elites.items()}
            self._elites_committed = self._committed
        self.commit(with_elites=with_elites)

    @property
    def new_instances(self) -> int:
        return self.tally.instances - self._earlier.instances

    @property
    def why_nothing_is_new(self) -> str:
        """Empty if this run may pass on what the folder holds."""
        if self.tally.instances == self.on_other_ground.instances:
            advice = "with these options; raise --instances, or give another --out" if self.tally.instances else "yet"
            return f"no instance has been examined {advice}"
        if not self.new_instances and self.fingerprint is not None:  # which cannot cover all that the code reads
            return "no instance has been examined in this run; raise --instances or --time, or give another --out"
        return ""

    def commit(self, *, with_elites: bool = True) -> None:
        state = {
            "format": FORMAT,
            "subject": self.subject,
            "tally": self.tally.as_json(),
            "next_batch": self.next_batch,
            "seconds": self.seconds,
            "graphs_done": self.graphs_done,
            "grounds": self.grounds,
            "designs": self.designs,
            "fingerprint": self.fingerprint,
            "censuses": self.censuses,
        }
        if with_elites:
            state["elites"] = {
                cell.name: [exact_text(Fraction(elite.score)), instance_to_json(elite.instance)]
                for cell, elite in self.elites.items()
            }
        with self.database:
            self.database.executemany(
                "REPLACE INTO state VALUES (?, ?)", ((k, json.dumps(v)) for k, v in state.items())
            )

    def devote_to(self, target: Target, *, is_a_census: bool = False) -> None:
        """Refuses another subject. If the user's code has changed, the counts start again."""
        subject = target.subject() | ({_CENSUS: CENSUS_FORMAT} if is_a_census else {})
        if self.subject not in (None, subject):
            held = dict(self.subject or {})
            kind = "census is of" if held.pop(_CENSUS, None) else "campaign is against"
            options = " ".join(option(key, value) for key, value in held.items() if value is not None)
            raise InputError(f"{self.folder}: this folder's {kind} {options or 'the claims'}; give another --out")
        self.subject, fingerprint = subject, target.fingerprint()
        self.has_started_again = self.fingerprint not in (None, fingerprint)
        if self.has_started_again:
            self._put_findings_aside()
            self.tally, self.elites, self.graphs_done, self.grounds = Tally(), {}, {}, []
            self.censuses, self.seconds, self.designs = {}, 0, 0
        self.fingerprint = fingerprint

    def _put_findings_aside(self) -> None:
        aside = self.folder / "outdated" / str(self.fingerprint)[:8]
        for path in sorted((self.folder / "findings").iterdir()):
            make_folder(aside)
            shutil.rmtree(aside / path.name, ignore_errors=True)  # a report from when the code was the same before
            path.replace(aside / path.name)

    def outdated_failures(self) -> list[Failure]:
        return [findings.load(path) for path in sorted(self.folder.glob("outdated/*/*.json"))]


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    """Only one campaign at a time may hold a folder. The lock goes with the process, however that ends."""
    require_posix()
    import fcntl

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
        elites = {}
        for key, (score, data) in load_json(rows["elites"], name).items():
            instance = instance_from_json(data, name)
            elites[cell_named(key, instance)] = Elite.of(roughly(parse_number(score)), instance)
        rows = _ADDED_SINCE_THE_FIRST_RELEASE | rows
        keys = "subject", "tally", "next_batch", "seconds", "graphs_done", *_ADDED_SINCE_THE_FIRST_RELEASE
        subject, tally, *rest = (json.loads(rows[key]) for key in keys)
        return Store(folder, database, subject, Tally.from_json(tally), elites, *rest)
    except (KeyError, TypeError, json.JSONDecodeError) as error:
        raise InputError(f"{name}: the campaign's state is damaged: {error!r}") from None
