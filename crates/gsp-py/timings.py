"""Times small calls, and the handing over of a million edges: `python timings.py`."""

import random
import statistics
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import networkx as nx

import gsp
from gsp import _solve


def weighted(edges: Iterable[tuple[Any, Any]]) -> list[tuple[Any, Any, int]]:
    rng = random.Random(1)
    return [(u, v, rng.randint(1, 100)) for u, v in edges]


def graph_of(edges: Iterable[tuple[Any, Any]]) -> Any:
    graph = nx.Graph()
    graph.add_weighted_edges_from(weighted(edges))
    return graph


def report(title: str, call: Callable[[Any], object], inputs: Iterable[Any]) -> None:
    """Prints the median over `inputs`, on the clock and in processor time."""
    times = []
    for each in inputs:
        began = time.perf_counter(), time.process_time()
        result = call(each)
        times.append((time.perf_counter() - began[0], time.process_time() - began[1]))
        del result
    clock, processor = (1000 * statistics.median(column) for column in zip(*times, strict=True))
    print(f"{title:<44}{clock:9.2f} ms{processor:9.2f} ms of CPU", flush=True)


def small_calls() -> None:
    rings = (nx.connected_watts_strogatz_graph(20, 4, 0.3, seed=seed) for seed in range(200))
    graphs = [graph_of(ring.edges) for ring in rings if nx.is_k_edge_connected(ring, 2)]
    five = [0, 5, 9, 13, 17]
    report("20 nodes: a tree for five", partial(gsp.solve, terminals=five), graphs)
    report("20 nodes: steiner_tree", partial(gsp.steiner_tree, terminal_nodes=five), graphs)
    report("20 nodes: two paths between all", partial(gsp.solve, paths=2), graphs)


def hand_over(network: Any) -> object:
    """All that `solve` does before it searches."""
    return _solve._read(network, None, {"paths": 1})


def large_inputs() -> None:
    rng, side = random.Random(1), 708
    grid = [(at, at + step) for at in range(side * side - side) for step in (1, side)]
    pairs = [tuple(rng.sample(range(100_000), 2)) for _ in range(1_000_000)]
    report("A million edges: a list", hand_over, [weighted(grid)] * 3)
    report("A million edges: a grid in NetworkX", hand_over, [graph_of(grid)] * 3)
    shuffled = graph_of((u, v) for u, v in pairs)
    report("A million edges: a random graph in NetworkX", hand_over, [shuffled] * 3)


if __name__ == "__main__":
    small_calls()
    large_inputs()
