"""Times applications in one process, in short turns, so that all meet the same machine."""

import contextlib
import cProfile
import gc
import itertools
import pkgutil
import pstats
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from benchmarks.exchange import Application, Call, serve
from benchmarks.rows import Row

ROUNDS = 100
TURN_SECONDS = 0.008
FEWEST_CALLS = 10
WARM_UP_CALLS = 200


@dataclass(frozen=True)
class Entrant:
    """`factory` names a context manager that is given a folder and yields the application.

    `call` makes the nth request. `limit` is the target against this entrant.
    """

    name: str
    factory: str
    call: Callable[[int], Call]
    limit: Fraction | None = None

    @contextlib.contextmanager
    def started(self, folder: Path) -> Iterator["Runner"]:
        folder.mkdir(parents=True)
        with pkgutil.resolve_name(f"benchmarks.{self.factory}")(folder) as application:
            yield Runner(self, application)


class Runner:
    def __init__(self, entrant: Entrant, application: Application) -> None:
        self._name = entrant.name
        self._application = application
        self._calls = map(entrant.call, itertools.count())

    def turn(self, count: int, profile: cProfile.Profile | None = None) -> float:
        """Make `count` requests and check each answer. Return the CPU seconds for one."""
        calls = list(itertools.islice(self._calls, count))
        environs = [call.environ() for call in calls]
        with profile or contextlib.nullcontext():
            start = time.thread_time()
            answers = serve(self._application, environs)
            seconds = time.thread_time() - start
        for call, answer in zip(calls, answers, strict=True):
            call.check(self._name, answer)
        return seconds / count

    def warm_up(self) -> float:
        """Return roughly what a request takes, once all that is done on first use is done."""
        self.turn(WARM_UP_CALLS)
        return min(self.turn(FEWEST_CALLS) for _ in range(5))


@dataclass(frozen=True)
class Race:
    """A case whose entrants take turns in this process."""

    work: str
    ours: Entrant
    peers: tuple[Entrant, ...]

    def measure(self, folder: Path) -> list[Row]:
        with contextlib.ExitStack() as stack:
            runners = [
                stack.enter_context(entrant.started(folder / str(index)))
                for index, entrant in enumerate((self.ours, *self.peers))
            ]
            ours, *theirs = _interleaved(runners)
        return [
            Row(self.work, ours, peer.name, seconds, limit=peer.limit)
            for peer, seconds in zip(self.peers, theirs, strict=True)
        ]

    def rehearse(self, folder: Path) -> None:
        for index, entrant in enumerate((self.ours, *self.peers)):
            if entrant.factory.startswith("ours."):
                with entrant.started(folder / str(index)) as runner:
                    runner.turn(20)

    def profile(self, folder: Path) -> None:
        """Print the functions that Forecourt spends the most time in."""
        profile = cProfile.Profile()
        with self.ours.started(folder) as runner:
            runner.warm_up()
            runner.turn(1000, profile)
        pstats.Stats(profile).strip_dirs().sort_stats("tottime").print_stats(45)


def _interleaved(runners: list[Runner]) -> list[float]:
    """Return each runner's first decile: noise only ever adds time, and a minimum is luck."""
    # Turns are equally long, so that noise and cold CPU caches weigh the same on each entrant.
    rough = [runner.warm_up() for runner in runners]
    length = max(TURN_SECONDS, FEWEST_CALLS * max(rough))
    counts = [round(length / seconds) for seconds in rough]
    # The collector stays on, but no entrant pays for walking the others' start-up objects.
    gc.collect()
    gc.freeze()
    try:
        rounds = [list(map(Runner.turn, runners, counts)) for _ in range(ROUNDS)]
    finally:
        gc.unfreeze()
    return [statistics.quantiles(turns, n=10)[0] for turns in zip(*rounds, strict=True)]
