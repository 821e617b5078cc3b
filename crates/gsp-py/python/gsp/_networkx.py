"""Two functions with the arguments, results and exceptions of NetworkX's own."""

import functools
import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from ._design import Design
from ._errors import Infeasible, InputError, InputWarning
from ._solve import solve
from ._values import edges_of

Edge = tuple[Any, Any]

#: The most candidates for which NetworkX's greedy augmentation is run beside an unproven one. It
#: tests the connectivity once for each, which takes minutes beyond this.
_MOST_FOR_GREEDY = 2000


def steiner_tree(
    G: Any,
    terminal_nodes: Iterable[Any],
    weight: Any = "weight",
    method: str | None = None,
    **search: Any,
) -> Any:
    """The cheapest tree in `G` that spans `terminal_nodes`, as a view of `G`.

    It replaces `networkx.approximation.steiner_tree`, and is never dearer than that.

    Args:
        G: An undirected graph or multigraph. Only the terminals have to be connected.
        terminal_nodes: The nodes to span. One alone gives an empty graph.
        weight: The attribute that holds the cost, which is 1 where it is absent, or a function of
            `u`, `v` and the attributes.
        method: `"mehlhorn"` or `"kou"`: the tree to beat, if ours is not proven optimal.
        **search: `time_limit` and the other settings of the search, as for `solve`.

    Raises:
        NetworkXNotImplemented: `G` is directed.
        NodeNotFound: A terminal is not in `G`.
        NetworkXError: The terminals are not connected. It is an `Infeasible` too.
        ValueError: There is no terminal or no such method, or a weight is negative or NaN.
    """
    import networkx as nx

    if G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    if method not in (None, "kou", "mehlhorn"):
        raise InputError(f"{method} is not a valid choice for an algorithm.")
    terminals = list(dict.fromkeys(terminal_nodes))
    if not terminals:
        raise InputError("terminal_nodes must not be empty")
    for node in terminals:
        if node not in G:
            raise nx.NodeNotFound(f"Node {node} not found in graph")
    if len(terminals) == 1:
        return G.edge_subgraph([])

    # Only the weights are handed over: to NetworkX, `existing` or `prize` mean nothing.
    weigh = weight if callable(weight) else lambda u, v, data: data.get(weight, 1)
    links = [(*edge[:-1], weigh(edge[0], edge[1], edge[-1])) for edge in edges_of(G)]
    # As in NetworkX's shortest paths, a function hides an edge by returning None.
    links = [link for link in links if link[-1] is not None or not callable(weight)]
    ends = {end for link in links for end in link[:2]}
    try:
        for node in terminals:
            if node not in ends:
                raise Infeasible(f"no edge reaches the terminal {node!r}")
        design = _in_time(links, terminals=terminals, **search)
    except Infeasible as error:
        raise _also(nx.NetworkXError)(str(error), error._result) from None
    trees = [] if design is None else [_pruned([links[at] for at in design.indices], terminals)]
    if design is None or design.status != "optimal":
        trees.append(_approximate_tree(G, weight, links, terminals, method))
    return G.edge_subgraph(link[:-1] for link in min(trees, key=_total))


def k_edge_augmentation(
    G: Any,
    k: int,
    avail: Any = None,
    weight: Any = None,
    partial: bool = False,
    **search: Any,
) -> Iterator[Edge]:
    """Yields the cheapest edges whose addition makes `G` `k`-edge-connected.

    It replaces `networkx.k_edge_augmentation`. As there, nothing is computed until the first edge
    is asked for.

    Args:
        G: An undirected graph.
        k: The connectivity to reach.
        avail: The edges that may be added: `(u, v)`, `(u, v, cost)`, `(u, v, attributes)`, or a
            dict from `(u, v)` to the cost. By default all that `G` lacks, at a cost of 1.
        weight: The attribute that holds the cost. By default `"weight"`.
        partial: If `k` cannot be reached, give each pair of nodes as many paths as it can have.
        **search: `time_limit` and the other settings of the search, as for `solve`.

    Raises:
        NetworkXNotImplemented: `G` is directed or a multigraph.
        NetworkXUnfeasible: `k` cannot be reached. It is an `Infeasible` too.
        ValueError: `k` is less than 1, or a cost is negative or NaN.
    """
    import networkx as nx

    if G.is_directed() or G.is_multigraph():
        kind = "directed" if G.is_directed() else "multigraph"
        raise nx.NetworkXNotImplemented(f"not implemented for {kind} type")

    def edges() -> Iterator[Edge]:
        if k < 1 or k != int(k):
            raise InputError(f"k must be a positive integer, not {k}")
        try:
            yield from _augmentation(G, int(k), avail, weight or "weight", partial, search)
        except Infeasible as error:
            raise _also(nx.NetworkXUnfeasible)(str(error), error._result) from None

    return edges()


def _augmentation(
    G: Any, k: int, avail: Any, weight: Any, partial: bool, search: dict[str, Any]
) -> list[Edge]:
    import networkx as nx

    if len(G) <= k and not partial:
        raise Infeasible(f"impossible to {k} connect in graph with less than {k + 1} nodes")
    if avail is None and k <= 2 and len(G) > k:
        # NetworkX solves these optimally in linear time, without listing all pairs.
        added = list(nx.k_edge_augmentation(G, k))
        if _is_augmentation(G, added, k):
            return added
    candidates = _candidates(G, avail, weight)
    if len(G) < 2 or (partial and not candidates):
        return []

    network = nx.Graph()
    network.add_nodes_from(G)
    network.add_edges_from(G.edges, weight=0, existing=True)
    network.add_weighted_edges_from(candidates)
    if not network.edges:
        raise Infeasible("no available edges")
    with warnings.catch_warnings():
        if partial:
            warnings.simplefilter("ignore", InputWarning)
        design = _in_time(network, paths=k, best_effort=bool(partial), **search)
    if design is None:
        return list(nx.k_edge_augmentation(G, k, candidates, partial=partial))
    chosen = set(map(frozenset, design.edges))
    best = [link for link in candidates if frozenset(link[:2]) in chosen]
    if design.status != "optimal" and (k <= 2 or len(candidates) <= _MOST_FOR_GREEDY):
        offers = None if avail is None else candidates
        rival = list(nx.k_edge_augmentation(G, k, offers, partial=True))
        if _is_augmentation(G, rival, k):
            chosen = set(map(frozenset, rival))
            best = min(best, [it for it in candidates if frozenset(it[:2]) in chosen], key=_total)
    return [(u, v) for u, v, _ in best]


def _in_time(network: Any, **options: Any) -> Design | None:
    """`solve`, but None if the time is too short for a design."""
    try:
        return solve(network, weight="weight", **options)
    except Infeasible as error:
        if error.status != "unknown":
            raise
        return None


def _candidates(G: Any, avail: Any, weight: Any) -> list[tuple[Any, Any, Any]]:
    """The cheapest offer for each pair of nodes that `G` does not join."""
    import networkx as nx

    if avail is None:
        return [(u, v, 1) for u, v in nx.complement(G).edges]
    offers = ((*pair, it) for pair, it in avail.items()) if isinstance(avail, dict) else avail
    cheapest: dict[frozenset[Any], tuple[Any, Any, Any]] = {}
    for u, v, *rest in offers:
        cost = rest[-1] if rest else 1
        cost = cost[weight] if isinstance(cost, Mapping) else cost
        for node in (u, v):
            if node not in G:
                raise nx.NodeNotFound(f"Node {node} not found in graph")
        if u != v and not G.has_edge(u, v):
            known = cheapest.get(pair := frozenset((u, v)))
            # A NaN stays, to be refused.
            if known is None or cost < known[2] or math.isnan(cost):
                cheapest[pair] = (u, v, cost)
    return list(cheapest.values())


def _is_augmentation(G: Any, added: list[Edge], k: int) -> bool:
    import networkx as nx

    whole = nx.Graph()
    whole.add_nodes_from(G)
    whole.add_edges_from(edge for edge in (*G.edges, *added) if edge[0] != edge[1])
    is_new = not any(G.has_edge(*edge) for edge in added)
    return is_new and bool(nx.is_k_edge_connected(whole, k))


def _total(links: list[tuple[Any, ...]]) -> float:
    return math.fsum(float(link[-1]) for link in links)


def _simple_graph(links: list[tuple[Any, ...]]) -> Any:
    """The cheapest of `links` between each pair of nodes, under the attribute `link`."""
    import networkx as nx

    graph = nx.Graph()
    for link in links:
        u, v, cost = link[0], link[1], float(link[-1])
        if not graph.has_edge(u, v) or cost < graph[u][v]["weight"]:
            graph.add_edge(u, v, weight=cost, link=link)
    return graph


def _pruned(links: list[tuple[Any, ...]], terminals: list[Any]) -> list[tuple[Any, ...]]:
    """`links` without the cycles and dead ends that edges of weight 0 may leave in a design."""
    import networkx as nx

    if all(float(link[-1]) > 0 for link in links):
        return links
    tree, needed = nx.minimum_spanning_tree(_simple_graph(links)), set(terminals)
    tree = tree.subgraph(nx.node_connected_component(tree, terminals[0])).copy()
    leaves = list(tree)
    while leaves:
        node = leaves.pop()
        if node in tree and node not in needed and tree.degree(node) == 1:
            leaves.extend(tree[node])
            tree.remove_node(node)
    return [link for _, _, link in tree.edges(data="link")]


def _approximate_tree(
    G: Any, weight: Any, links: list[tuple[Any, ...]], terminals: list[Any], method: str | None
) -> list[tuple[Any, ...]]:
    import networkx as nx

    graph = _simple_graph(links)
    if not callable(weight) and not G.is_multigraph() and nx.is_connected(G):
        # A copy would break ties in another order, and could give a dearer tree.
        theirs = nx.approximation.steiner_tree(G, terminals, weight=weight, method=method)
        return [graph[u][v]["link"] for u, v in theirs.edges()]
    if not nx.is_connected(graph):
        graph = graph.subgraph(nx.node_connected_component(graph, terminals[0])).copy()
    tree = nx.approximation.steiner_tree(graph, terminals, method=method)
    return [link for _, _, link in tree.edges(data="link")]


@functools.cache
def _also(theirs: type[Exception]) -> Callable[[str, str], Infeasible]:
    """An `Infeasible` that code written for NetworkX catches too."""

    def reduce(error: Infeasible) -> tuple[Any, ...]:
        return _revive, (theirs, str(error), error._result)

    return type("Infeasible", (Infeasible, theirs), {"__module__": "gsp", "__reduce__": reduce})


def _revive(theirs: Any, explanation: str, result: str) -> Infeasible:
    return _also(theirs)(explanation, result)
