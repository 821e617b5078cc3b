"""From a plan to its designs and its report."""

import os
from collections.abc import Iterable
from typing import Any

from . import _native
from ._design import Design, framed
from ._errors import Infeasible, InputError, InputWarning, Note, warn
from ._networks import Network
from ._search import new_search, watch
from ._values import Path, paths_of


class Proposal:
    """What came of a plan. It prints as the comparison, and shows as the report in a notebook.

    Attributes:
        costs: By scenario, the cost of all its stages; None if one has no design.
        designs: Each `Design`, by the names of its scenario and its stage.

    A plan without scenarios, or without stages, has one with the name `""`.
    """

    def __init__(self, proposal: _native.Proposal) -> None:
        self._proposal = proposal
        self.costs: dict[str, float | None] = dict(proposal.costs())
        self.designs: dict[tuple[str, str], Design] = {
            (scenario, stage): Design(answer, Network().subgraph)
            for scenario, stage, answer in proposal.designs()
        }

    def save(self, path: Path) -> None:
        """Writes the report as .html, all designs and tables as .gpkg, or the result as .json.

        Any other format of `Design.save` gives a file for each design.
        """
        self._proposal.save(path)

    def to_json(self) -> str:
        """The command's JSON result."""
        return self._proposal.to_json()

    def __repr__(self) -> str:
        return self._proposal.summary().rstrip()

    def _repr_html_(self) -> str:
        return framed("Report", self._proposal.to_html())


def plan(
    path: Path, *, output: Path | Iterable[Path] = (), map: Path | None = None, **search: Any
) -> Proposal:
    """Runs a plan as `gsp plan` does, and writes the files that it names.

    A scenario that has no design is an `InputWarning`, as long as another has one.

    Args:
        path: The TOML file.
        output: Further files to write, as `Proposal.save` does.
        map: Where to write the interactive map of each design.
        **search: Limits and an algorithm as for `solve`, in place of the plan's own. Each limit
            is for one stage of one scenario.

    Raises:
        Infeasible: No scenario has a design for all its stages.
        InputError: The plan or one of its inputs cannot be used.
    """
    limits, outputs = new_search(search), paths_of(output)
    # The proposal must know its inputs even after a change of folder.
    path = os.path.abspath(path)
    native, is_interrupted = watch(
        lambda: _native.Proposal.run(path, outputs, map, limits), limits, None
    )
    native.save_outputs()
    if is_interrupted:
        raise KeyboardInterrupt
    proposal = Proposal(native)
    for remarks, category in zip(native.remarks(), (Note, InputWarning), strict=True):
        for remark in dict.fromkeys(remarks):
            warn(remark, category)
    for label, why, result in native.faults():
        message = f"{label}: {why}" if label else why
        if result is None:
            raise InputError(message)
        if all(cost is None for cost in proposal.costs.values()):
            raise Infeasible(message, result)
        warn(message, InputWarning)
    return proposal
