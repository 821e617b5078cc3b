"""From any input to a design."""

import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _native
from ._design import Design
from ._errors import InputError, InputWarning, Interrupted, Note, warn
from ._networks import COMPUTED, Network, Weigh, network_of
from ._options import input_options
from ._search import Progress, new_search, watch, whole
from ._values import Path, is_path, paths_of, text

_START = "<start>"
_SEARCH_KEYWORDS = [name for name in _native.Search.keywords() if name != "start"]


def solve(
    network: Any,
    *,
    weight: str | Weigh | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    algorithm: str | None = None,
    param: Mapping[str, Any] | None = None,
    start: Design | Path | None = None,
    output: Path | Iterable[Path] = (),
    save_plan: Path | None = None,
    progress: Callable[[Progress], object] | None = None,
    **options: Any,
) -> Design:
    """Finds the cheapest links that meet the requirements.

    Args:
        network: A NetworkX graph, a list of `(u, v)`, `(u, v, weight)` or `(u, v, attributes)`,
            a DataFrame or GeoDataFrame of links or sites, or the path of a file.
        weight: The attribute or column that holds the cost, or a function of `u`, `v` and the
            attributes. By default the evident one, else distance, else 1 for each edge.
        time_limit: Seconds for the whole call. With no limit of any kind, 10.
        gap: Stop once the design is proven to be within this many per cent of the cheapest.
        iterations: Stop after this many. The same seed then gives the same design.
        evaluations: Stop after examining this many candidates.
        seed: The seed of the random numbers.
        threads: The most to use. By default one for each core.
        algorithm: One that `gsp algorithms` lists. By default `"auto"`.
        param: The algorithm's parameters.
        start: A design to go on from, or a file that holds one. It is repaired if need be.
        output: Files to save the design to. They are checked before the search.
        save_plan: Where to write this call as a plan. Every input must then be a file.
        progress: Called in this thread ten times a second and at the end. It returns True to end
            the search.
        **options: The input options of `gsp solve`, with `_` for `-`: `paths`, `terminals`,
            `disjoint`, `sources`, `requirements`, `streets`, `existing`, `budget` and the rest.
            A frame can stand for any file.

    Raises:
        Infeasible: The requirements cannot be met.
        InputError: The input or an option cannot be used.
        Interrupted: Ctrl-C was pressed. It is a `KeyboardInterrupt` that has the best `design`.
    """
    if not (start is None or isinstance(start, Design) or is_path(start)):
        raise InputError("`start` must be a design or the path of one")
    outputs = paths_of(output)
    settings = {
        "time_limit": time_limit,
        "gap": gap,
        "iterations": iterations,
        "evaluations": evaluations,
        "seed": seed,
        "threads": threads,
        "algorithm": algorithm,
        "param": param,
        "start": _START if isinstance(start, Design) else start,
    }
    search = new_search(settings, len(outputs))
    source, problem = _read(network, weight, options, start)
    for path in outputs:
        problem.check_output(path)
    if save_plan is not None:
        problem.save_plan(save_plan, search, outputs)
    answer, is_interrupted = watch(lambda: problem.solve(search), search, progress)
    design = Design(answer, source.subgraph)
    for path in outputs:
        design.save(path)
    if is_interrupted:
        interrupted = Interrupted()
        interrupted.design = design
        raise interrupted
    if design._warning is not None:
        warn(design._warning, InputWarning)
    return design


class Tradeoff:
    """Prizes won against cost. It prints as a table, and shows as a plot in a notebook.

    Attributes:
        points: For each budget, the lowest first, a dict as in the command's JSON: `budget`,
            `cost`, `served`, `prizes`, `prize_bound`, `gap`, `unserved` and `links`. The unserved
            are the caller's own nodes.
    """

    def __init__(self, curve: _native.Curve, network: Network) -> None:
        self._curve = curve
        self.points: list[dict[str, Any]] = json.loads(curve.to_json())["points"]
        own = network.nodes_called({name for point in self.points for name in point["unserved"]})
        for point in self.points:
            point["unserved"] = [own.get(name, name) for name in point["unserved"]]

    def save(self, path: Path) -> None:
        """Writes the table as .csv or .json, the plot as .svg, or both as .html."""
        self._curve.save(path)

    def __repr__(self) -> str:
        return self._curve.table().rstrip()

    def _repr_svg_(self) -> str:
        return self._curve.to_svg()


def tradeoff(
    network: Any,
    *,
    points: int | None = None,
    budgets: Iterable[float] | None = None,
    weight: str | Weigh | None = None,
    **options: Any,
) -> Tradeoff:
    """Shows how far a budget goes, by solving for a range of them.

    Args:
        network: As for `solve`. Some sites must have a `prize`.
        points: How many budgets to try, from what is required up to the cost of serving all.
        budgets: The budgets to try, in place of that.
        weight: As for `solve`.
        **options: The input options, limits and algorithm, as for `solve`. The time limit is for
            the whole curve, and is 30 seconds by default.
    """
    if points is not None and budgets is not None:
        raise InputError("give `points` or `budgets`, not both")
    count = whole("points", points, 2, 1000)
    amounts = None if budgets is None else [text(budget) for budget in budgets]
    search = new_search({key: options.pop(key) for key in _SEARCH_KEYWORDS if key in options})
    source, problem = _read(network, weight, options)
    curve, is_interrupted = watch(lambda: problem.tradeoff(search, count, amounts), search, None)
    if is_interrupted:
        warn("Ctrl-C ended the curve early", InputWarning)
    return Tradeoff(curve, source)


def _read(
    network: Any,
    weight: str | Weigh | None,
    keywords: dict[str, Any],
    start: Design | Path | None = None,
) -> tuple[Network, _native.Problem]:
    if weight is not None:
        if keywords.get("cost") is not None:
            raise InputError("`weight` and `cost` are one option; give one")
        keywords["cost"] = COMPUTED if callable(weight) else weight
    source = network_of(network, weight if callable(weight) else None)
    options = input_options(keywords, source)
    if isinstance(start, Design):
        options.provide(_START, start.to_json().encode())
    try:
        problem = source.read(options)
    except InputError as error:
        if weight is None:
            raise
        raise InputError(str(error).replace("`cost`", "`weight`")) from None
    for note in problem.notes():
        warn(note, Note)
    for warning in problem.warnings():
        warn(warning, InputWarning)
    return source, problem
