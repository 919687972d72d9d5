"""The cases that start a new process: time to the first answer, and memory."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from benchmarks.exchange import Answer, Call, WrongAnswer
from benchmarks.ours import generated
from benchmarks.rows import Row
from benchmarks.timing import Entrant

ROUNDS = 5


@dataclass(frozen=True)
class Cost:
    """CPU seconds from the interpreter's start, and from when the framework was imported."""

    seconds: float
    after_import: float
    mebibytes: float


@dataclass(frozen=True)
class Start:
    factory: str
    folder: Path
    call: Call

    def run(self) -> Cost:
        self.folder.mkdir(parents=True, exist_ok=True)
        done = subprocess.run(
            [sys.executable, "-m", "benchmarks.probe", self.factory, self.folder, self.call.target],
            cwd=Path(__file__).parents[1],
            env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise WrongAnswer(f"{self.factory} did not start:\n{done.stderr}")
        found = json.loads(done.stdout)
        status, headers, body = found.pop("answer")
        self.call.check(self.factory, Answer(status, headers, body.encode()))
        if count := found.pop("read_twice"):
            raise WrongAnswer(f"Start-up read a file that it had read before, {count} times.")
        return Cost(**found)


def _least(starts: Sequence[Start]) -> list[Cost]:
    """The first round, which writes bytecode and databases, is left out."""
    rounds = [[start.run() for start in starts] for _ in range(1 + ROUNDS)][1:]
    return [min(costs, key=lambda cost: cost.seconds) for costs in zip(*rounds, strict=True)]


@dataclass(frozen=True)
class ColdStart:
    """A plain application, from the interpreter's start to its first answer.

    With every stock module, Forecourt is set beside the last peer only.
    """

    core: Entrant
    stock: Entrant
    peers: tuple[Entrant, ...]

    def measure(self, folder: Path) -> list[Row]:
        core, stock, *theirs = _least(self._starts(folder, self.core, self.stock, *self.peers))
        pairs = [("core", core, *each) for each in zip(self.peers, theirs, strict=True)]
        pairs.append(("every stock module", stock, self.peers[-1], theirs[-1]))
        return [
            Row(f"start-up, {name}", own.seconds, peer.name, other.seconds)
            for name, own, peer, other in pairs
        ] + [
            Row(f"memory, {name}", own.mebibytes, peer.name, other.mebibytes, "MiB")
            for name, own, peer, other in pairs
        ]

    def rehearse(self, folder: Path) -> None:
        for start in self._starts(folder, self.core, self.stock):
            start.run()

    def _starts(self, folder: Path, *entrants: Entrant) -> list[Start]:
        return [Start(e.factory, folder / str(n), e.call(0)) for n, e in enumerate(entrants)]


@dataclass(frozen=True)
class LargeProject:
    """A generated project, against one a tenth its size and against a number of seconds."""

    modules: int
    limit: Fraction
    seconds: int

    def measure(self, folder: Path) -> list[Row]:
        sizes = (self.modules, self.modules // 10)
        large, small = _least([self._start(folder, size) for size in sizes])
        work = f"{self.modules} modules, {self.modules * generated.SERVICES:,} services"
        tenth, own = "a tenth the size", large.after_import
        return [
            Row(f"start-up, {work}", own, tenth, small.after_import, limit=self.limit),
            Row(
                "the same, from Python's start",
                large.seconds,
                "the budget",
                self.seconds,
                "s",
                Fraction(1),
            ),
        ]

    def rehearse(self, folder: Path) -> None:
        self._start(folder, self.modules // 10).run()

    def _start(self, folder: Path, modules: int) -> Start:
        root = folder / str(modules)
        return Start("ours.plain:project", root, generated.write(root, modules))
