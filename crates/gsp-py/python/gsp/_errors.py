"""Exceptions and warnings."""

from __future__ import annotations

import inspect
import json
import warnings
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._design import Design


class InputError(ValueError):
    """The input or an option cannot be used. The message names the place and the cure."""


class Infeasible(Exception):
    """The requirements cannot be met, or no design was found in time. The message says why."""

    def __init__(self, explanation: str, result: str = "{}") -> None:
        super().__init__(explanation)
        self._result = result

    @property
    def status(self) -> str:
        """`"infeasible"`, or `"unknown"` if a longer search may find a design."""
        return str(json.loads(self._result).get("status", "infeasible"))

    @property
    def shortfalls(self) -> list[dict[str, Any]]:
        """The pairs that fall short, each with its bottleneck, as in the JSON result."""
        return list(json.loads(self._result).get("shortfalls", []))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `design` is the best that it had found."""

    design: Design

    def __str__(self) -> str:
        return "the best design so far is this exception's `design`: sys.last_value.design"


class Note(UserWarning):
    """Says what was assumed, merged or skipped in reading."""


class InputWarning(UserWarning):
    """Says what looks like a mistake, or how the design falls short of what was asked."""


def warn(message: str, category: type[Warning]) -> None:
    """Issues a warning at the line that called this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message.rstrip(), category, stacklevel=level)
