"""The kinds of input, and the way back from a result to the caller's own objects."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, repeat
from operator import itemgetter
from typing import Any

from . import _native, _tables
from ._design import Link, Subgraph
from ._errors import InputError
from ._search import in_background
from ._values import crs_text, edges_of, has_shapes, is_frame, is_graph, is_path, spell, text

Weigh = Callable[[Any, Any, dict[Any, Any]], Any]

#: The attribute that holds what a function makes of an edge.
COMPUTED = "computed weight"


class Network:
    """An input whose nodes go by their names."""

    def read(self, options: _native.Options) -> _native.Problem:
        raise NotImplementedError

    def is_node(self, value: Any) -> bool:
        return isinstance(value, str) or not isinstance(value, Iterable)

    def name_of(self, node: Any) -> str:
        return text(node)

    def nodes_called(self, names: set[str]) -> dict[str, Any]:
        """The caller's own object for each of `names` that it has."""
        return {}

    def subgraph(self, answer: _native.Answer, places: Iterable[int]) -> Subgraph:
        """The answer's links, their ends, and the nodes at `places`."""
        found = answer.links()
        nodes = _names(answer, found, places)
        links = [
            Link(nodes[u], nodes[v], None, {"cost": cost}, index, cost, existing)
            for index, u, v, cost, existing in found
        ]
        return Subgraph(nodes, {}, links)


class File(Network):
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = path

    def read(self, options: _native.Options) -> _native.Problem:
        return in_background(lambda: _native.Problem.read(self._path, options))


class Frame(Network):
    """A DataFrame or a GeoDataFrame, of links or of sites."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame

    def read(self, options: _native.Options) -> _native.Problem:
        options.provide("network", _tables.of_frame(self._frame, is_main=True))
        return File("network").read(options)

    def subgraph(self, answer: _native.Answer, places: Iterable[int]) -> Subgraph:
        named, frame = super().subgraph(answer, places), self._frame
        own = self.nodes_called(set(named.nodes.values()))
        links = [
            link._replace(u=own.get(link.u, link.u), v=own.get(link.v, link.v), attributes=row)
            for link, row in zip(named.links, self._rows(named.links), strict=True)
        ]
        nodes = {place: own.get(name, name) for place, name in named.nodes.items()}
        return Subgraph(nodes, {}, links, {"crs": frame.crs} if has_shapes(frame) else {})

    def nodes_called(self, names: set[str]) -> dict[str, Any]:
        # The columns with the most names are believed first.
        frame = self._frame
        columns = [] if frame.ndim == 1 else [it for _, it in frame.items() if not has_shapes(it)]
        columns += [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
        matches = [{text(x): x for x in each.tolist() if text(x) in names} for each in columns]
        return {name: cell for each in sorted(matches, key=len) for name, cell in each.items()}

    def _rows(self, links: list[Link]) -> list[dict[Any, Any]]:
        """Each link's row, if the frame is one of links."""
        frame = self._frame
        if frame.ndim == 2 and all(link.place < len(frame) for link in links):
            chosen = frame.iloc[[link.place for link in links]]
            rows: list[dict[Any, Any]] = chosen.to_dict("records")
            labels = [it if isinstance(it, tuple) else () for it in chosen.index]
            if all(
                {link.u, link.v} <= {*map(text, row.values()), *map(text, label)}
                for link, row, label in zip(links, rows, labels, strict=True)
            ):
                return rows
        return [link.attributes for link in links]


class Graph(Network):
    """A NetworkX graph or a list of edges."""

    def __init__(self, source: Any, weigh: Weigh | None = None) -> None:
        self._graph = source if is_graph(source) else None
        if self._graph is not None:
            self._is_keyed = source.is_multigraph()
            self._nodes = list(source)
            edges: Any = source.adjacency() if weigh is None else edges_of(source)
            attributes: Iterable[Any] = map(itemgetter(1), source.nodes(data=True))
        else:
            edges = _edge_list(source)
            self._is_keyed = bool(edges) and len(edges[0]) == 4
            self._nodes = _ends(edges)
            attributes = repeat(None)
        self._places = dict(zip(self._nodes, range(len(self._nodes)), strict=True))
        self._names = _distinct_names(self._nodes)
        self._is_weighed = weigh is not None
        if weigh is not None:
            edges = (_weighed(edge, weigh) for edge in edges)
        facts = source.graph if self._graph is not None else {}
        traits = {
            "name": str(facts.get("name", "")),
            "crs": None if facts.get("crs") is None else crs_text(facts["crs"]),
            "is_directed": self._graph is not None and source.is_directed(),
            "is_keyed": self._is_keyed,
            "is_adjacency": self._graph is not None and weigh is None,
        }
        nodes = zip(self._names, attributes, strict=False)
        self._native = _native.Graph(traits, nodes, self._places, edges, spell)

    def read(self, options: _native.Options) -> _native.Problem:
        try:
            return _native.Problem.from_graph(self._native, options)
        except InputError as error:
            place = r'^(node|edge) (\d+)(?:, column "(.*?)")?:'
            raise InputError(re.sub(place, self._describe, str(error))) from None

    def is_node(self, value: Any) -> bool:
        try:
            return value in self._places
        except TypeError:
            return False

    def name_of(self, node: Any) -> str:
        if not self.is_node(node):
            raise InputError(f"{node!r} is not a node of the graph")
        return self._names[self._places[node]]

    def nodes_called(self, names: set[str]) -> dict[str, Any]:
        return {
            name: it for name, it in zip(self._names, self._nodes, strict=True) if name in names
        }

    def subgraph(self, answer: _native.Answer, places: Iterable[int]) -> Subgraph:
        found = answer.links()
        names = _names(answer, found, places)
        # Options such as `streets` and `existing` add nodes and links that are not the caller's.
        own = {at: self._nodes[at] for at, it in names.items() if self._names[at : at + 1] == [it]}
        nodes = names | own
        links = [self._own_link(link, nodes) for link in found]
        if (graph := self._graph) is None:
            return Subgraph(nodes, {}, links, is_keyed=self._is_keyed)
        attributes = {node: dict(graph.nodes[node]) for node in own.values()}
        facts = dict(graph.graph)
        return Subgraph(nodes, attributes, links, facts, self._is_keyed, graph.is_directed())

    def _own_link(self, found: tuple[int, int, int, float, bool], nodes: dict[int, Any]) -> Link:
        index, u, v, cost, existing = found
        edge = self._native.edge(index)
        if edge is None or (self._nodes[edge[0]], self._nodes[edge[1]]) != (nodes[u], nodes[v]):
            return Link(nodes[u], nodes[v], None, {"cost": cost}, index, cost, existing)
        attributes = _attributes(edge[3])
        if self._is_weighed:
            del attributes[COMPUTED]
        return Link(nodes[u], nodes[v], edge[2], attributes, index, cost, existing)

    def _describe(self, place: re.Match[str]) -> str:
        """The reader's numbered node or edge as the caller knows it."""
        index, title = int(place[2]) - 1, place[3]
        if place[1] == "node" or (edge := self._native.edge(index)) is None:
            item = self._nodes[index]
            data = {} if self._graph is None else self._graph.nodes[item]
        else:
            u, v, key, data = self._nodes[edge[0]], self._nodes[edge[1]], edge[2], edge[3]
            item = (u, v, key) if self._is_keyed else (u, v)
        data = _attributes(data)
        value = f" = {data[title]}" if title in data else ""
        return f"{place[1]} {item!r}" + (f", attribute {title!r}{value}:" if title else ":")


def network_of(source: Any, weigh: Weigh | None) -> Network:
    if not is_path(source) and not is_frame(source):
        return Graph(source, weigh)
    if weigh is not None:
        raise InputError("`weight` can be a function only for a graph or a list of edges")
    return File(source) if is_path(source) else Frame(source)


def _names(answer: _native.Answer, links: list[Any], places: Iterable[int]) -> dict[int, Any]:
    """The names of the ends of `links` and of the nodes at `places`, by place and in order."""
    places = sorted({*places, *chain.from_iterable(map(itemgetter(1, 2), links))})
    return {place: answer.name(place) for place in places}


def _edge_list(source: Any) -> list[tuple[Any, ...]]:
    """The edges, all as `(u, v, attributes)` or all as `(u, v, key, attributes)`."""
    expected = "expected a graph, a frame, a path, or edges such as (u, v) or (u, v, weight)"
    if isinstance(source, bytes) or not isinstance(source, Iterable):
        raise InputError(f"{expected}, found {type(source).__name__}")
    # A view of NetworkX's edges is a mapping too, from each edge to its attributes.
    if isinstance(source, Mapping):
        source = [(*it, data) if isinstance(it, tuple) else it for it, data in source.items()]
    edges = source.tolist() if hasattr(source, "tolist") else list(source)
    if set(map(type, edges)) <= {tuple} and set(map(len, edges)) in ({3}, {4}):
        return list(edges)
    for edge in edges:
        if not isinstance(edge, tuple | list) or len(edge) not in (2, 3):
            raise InputError(f"{expected}, found the item {edge!r}")
    return [(*edge, None)[:3] for edge in edges]


def _ends(edges: list[tuple[Any, ...]]) -> list[Any]:
    try:
        return list(dict.fromkeys(chain.from_iterable(map(itemgetter(0, 1), edges))))
    except TypeError as error:
        raise InputError(f"nodes must be hashable: {error}") from None


def _distinct_names(nodes: list[Any]) -> list[str]:
    """Nodes such as 1 and "1" print alike, but options and files must tell them apart."""
    names = list(map(str, nodes))
    if set(map(type, nodes)) == {int}:
        return names
    taken = set(names)
    if len(taken) == len(names) and "" not in taken:
        return names
    uses = Counter(names)
    for place, name in enumerate(names):
        if uses[name] > 1 or not name:
            while name in taken:
                name = f"{name} #{place + 1}".lstrip()
            taken.add(name)
            names[place] = name
    return names


def _attributes(data: Any) -> dict[Any, Any]:
    return dict(data) if isinstance(data, dict) else {} if data is None else {"weight": data}


def _weighed(edge: tuple[Any, ...], weigh: Weigh) -> tuple[Any, ...]:
    data = _attributes(edge[-1])
    data[COMPUTED] = weigh(edge[0], edge[1], data)
    return (*edge[:-1], data)
