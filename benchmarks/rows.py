"""What a case comes to."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Literal, Protocol


@dataclass(frozen=True)
class Row:
    """One comparison. `limit` is the most that the ratio may be, if there is a target."""

    work: str
    ours: float
    peer: str
    theirs: float
    unit: Literal["s", "MiB", "req/s"] = "s"
    limit: Fraction | None = None

    @property
    def ratio(self) -> float:
        """Our cost over the peer's, so lower is better in every unit."""
        return self.theirs / self.ours if self.unit == "req/s" else self.ours / self.theirs

    @property
    def is_missed(self) -> bool:
        return self.limit is not None and self.ratio > self.limit


class Case(Protocol):
    """Each method is given a folder of its own, which does not exist yet."""

    def measure(self, folder: Path) -> list[Row]: ...

    def rehearse(self, folder: Path) -> None:
        """Run Forecourt's side once, with no peer, and raise WrongAnswer if it fails."""
