"""Solves one instance with another tool, for `cargo xtask scoreboard`.

usage: peer.py highs|networkx TASK.json

Prints one attempt as JSON. Starting Python and building the model are not timed.
"""

import json
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

# Building a larger flow model takes Python longer than any limit that the scoreboard uses.
MOST_COLUMNS = 3_000_000


@dataclass
class Task:
    nodes: int
    links: list[tuple[int, int, float]]
    demands: list[tuple[int, int, int]]
    """Pairs whose requirements imply all the others."""
    node_disjoint: bool
    seconds: float


@dataclass
class Attempt:
    links: list[int] | None = None
    lower_bound: float | None = None
    proven: bool = False
    trace: list[tuple[float, float]] = field(default_factory=list)
    """Seconds and cost at each improvement."""
    excuse: str | None = None
    peak_kib: int | None = None


def add_commodity(model: Any, task: Task, demand: tuple[int, int, int]) -> None:
    """Adds one demand's flow: two arcs for each link, which together fit its purchase."""
    source, sink, paths = demand
    first = model.getNumCol()
    model.addVars(2 * len(task.links), [0] * 2 * len(task.links), [1] * 2 * len(task.links))
    leaving: list[list[int]] = [[] for _ in range(task.nodes)]
    entering: list[list[int]] = [[] for _ in range(task.nodes)]
    for link, (a, b, _) in enumerate(task.links):
        forward, back = first + 2 * link, first + 2 * link + 1
        model.addRow(-1, 0, 3, [link, forward, back], [-1, 1, 1])
        if a != b:
            for arc, tail, head in ((forward, a, b), (back, b, a)):
                leaving[tail].append(arc)
                entering[head].append(arc)
    for node, (out, into) in enumerate(zip(leaving, entering, strict=True)):
        supply = {source: paths, sink: -paths}.get(node, 0)
        signs = [1] * len(out) + [-1] * len(into)
        model.addRow(supply, supply, len(signs), out + into, signs)
        if task.node_disjoint and supply == 0:
            model.addRow(0, 1, len(into), into, [1] * len(into))


def highs(task: Task) -> Attempt:
    """A multicommodity flow model, on one thread, with no tolerance on the gap."""
    import highspy

    count = len(task.links)
    if 2 * count * len(task.demands) > MOST_COLUMNS:
        return Attempt(excuse="too large")
    model: Any = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.addVars(count, [0] * count, [1] * count)
    for link, (_, _, cost) in enumerate(task.links):
        model.changeColCost(link, cost)
        model.changeColIntegrality(link, highspy.HighsVarType.kInteger)
    for demand in task.demands:
        add_commodity(model, task, demand)
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("time_limit", task.seconds)

    attempt, began = Attempt(), time.perf_counter()

    def improved(event: Any) -> None:
        attempt.trace.append((time.perf_counter() - began, event.data_out.objective_function_value))

    model.cbMipImprovingSolution.subscribe(improved)
    model.run()
    info = model.getInfo()
    if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
        bought = model.getSolution().col_value[:count]
        attempt.links = [link for link, value in enumerate(bought) if value > 0.5]
        attempt.lower_bound = max(0.0, info.mip_dual_bound)
        attempt.proven = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        attempt.trace = attempt.trace or [(model.getRunTime(), info.objective_function_value)]
    return attempt


def networkx(task: Task) -> Attempt:
    """The two problems that NetworkX can state: Steiner trees, and k paths between all nodes."""
    import networkx as nx

    graph: Any = nx.Graph()
    for link, (a, b, cost) in enumerate(task.links):
        graph.add_edge(a, b, weight=cost, link=link)
    terminals = sorted({node for a, b, _ in task.demands for node in (a, b)})
    needs = {paths for _, _, paths in task.demands}
    is_simple = graph.number_of_edges() == len(task.links) and nx.is_connected(graph)
    is_uniform = len(needs) == 1 and len(task.demands) == len(terminals) - 1

    began = time.perf_counter()
    if is_simple and is_uniform and needs == {1}:
        chosen = list(nx.approximation.steiner_tree(graph, terminals).edges)
    elif is_simple and is_uniform and len(terminals) == task.nodes and not task.node_disjoint:
        nodes: Any = nx.empty_graph(task.nodes)
        chosen = list(nx.k_edge_augmentation(nodes, needs.pop(), avail=task.links))
    else:
        return Attempt(excuse="cannot state it")
    seconds = time.perf_counter() - began
    if seconds > task.seconds:
        return Attempt()
    links = [graph.edges[edge]["link"] for edge in chosen]
    return Attempt(links, trace=[(seconds, sum(task.links[link][2] for link in links))])


def main() -> None:
    peers: dict[str, Callable[[Task], Attempt]] = {"highs": highs, "networkx": networkx}
    if len(sys.argv) != 3 or sys.argv[1] not in peers:
        sys.exit(__doc__)
    attempt = peers[sys.argv[1]](Task(**json.loads(Path(sys.argv[2]).read_text())))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    attempt.peak_kib = peak // 1024 if sys.platform == "darwin" else peak
    print(json.dumps(asdict(attempt)))


if __name__ == "__main__":
    main()
