"""What the scoreboard hands a peer, and what it gets back."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

Pair = tuple[int, int, int]
"""Two nodes, and the paths that they need."""


class Excuse(Exception):
    """Why a peer does not try."""


NOT_APPLICABLE = "n/a"


@dataclass
class Loads:
    """Sites that each need one path to a source, by a cable that holds the load."""

    lengths: list[float]
    positions: list[tuple[float, float]]
    demands: list[tuple[int, float]]
    sources: list[tuple[int, float]]
    """Each with its opening cost."""
    cables: list[tuple[float, float]]
    """Each a capacity and a rate."""


@dataclass
class Task:
    nodes: int
    links: list[tuple[int, int, float]]
    demands: list[Pair]
    """A maximum spanning forest of the requirements, the largest first."""
    node_disjoint: list[Pair]
    """The pairs whose paths, two or more, may share no node."""
    prizes: list[tuple[int, float]]
    """If there are any, the task is a prize-collecting tree and has no demands."""
    seconds: float
    loads: dict[str, Any] | None = None
    """The fields of `Loads`, if that is what the task is."""

    def is_simple(self) -> bool:
        """Whether there are neither loops nor parallel links."""
        return len({frozenset((a, b)) for a, b, _ in self.links if a != b}) == len(self.links)

    def objective(self, links: Iterable[int], served: Iterable[int] = ()) -> float:
        won = set(served)
        forgone = sum(prize for node, prize in self.prizes if node not in won)
        return sum(self.links[link][2] for link in links) + forgone


def terminals(demands: list[Pair]) -> list[int]:
    return sorted({node for a, b, _ in demands for node in (a, b)})


def is_connected(forest: list[Pair]) -> bool:
    return len(terminals(forest)) == len(forest) + 1


@dataclass
class Attempt:
    links: list[int] | None = None
    sources: list[int] = field(default_factory=list)
    """The open ones, if there is a choice."""
    lower_bound: float | None = None
    proven: bool = False
    trace: list[tuple[float, float]] = field(default_factory=list)
    """Seconds and objective at each improvement."""
    seconds: float | None = None
    excuse: str | None = None
    peak_kib: int | None = None


class Timer:
    """Keeps a peer's best design, with times that count from when this is made."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.attempt = Attempt()
        self.best = float("inf")
        self.began = time.perf_counter()

    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    def left(self) -> float:
        return self.task.seconds - self.elapsed()

    def offer(self, links: list[int], served: Iterable[int] = ()) -> None:
        self.keep(links, self.task.objective(links, served))

    def keep(self, links: list[int], objective: float) -> None:
        if objective < self.best:
            self.best, self.attempt.links = objective, links
            self.attempt.trace.append((self.elapsed(), objective))

    def finish(self, lower_bound: float | None = None) -> Attempt:
        self.attempt.seconds = self.elapsed()
        self.attempt.lower_bound = lower_bound
        self.attempt.proven = lower_bound is not None and lower_bound >= self.best * (1 - 1e-9)
        return self.attempt
