"""A design, and the forms that it is handed over in."""

import html
import json
import os
import zlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

from . import _native
from ._errors import InputError


def framed(title: str, page: str) -> str:
    """`page` in a frame of its own, which keeps its styles and script out of a notebook's."""
    look = f'title="{title}" sandbox="allow-scripts" style="width:100%;height:640px;border:0"'
    return f'<iframe {look} srcdoc="{html.escape(page)}"></iframe>'


class Link(NamedTuple):
    u: Any
    v: Any
    key: Any
    attributes: dict[Any, Any]
    #: Among the input's links.
    place: int
    cost: float
    existing: bool


@dataclass
class Subgraph:
    """A copy of the part of the caller's input that a result speaks of."""

    #: By their places in the instance.
    nodes: dict[int, Any]
    node_attributes: dict[Any, dict[Any, Any]]
    links: list[Link]
    attributes: dict[Any, Any] = field(default_factory=dict)
    is_keyed: bool = False
    is_directed: bool = False
    #: The coordinates of each node, along streets.
    places: dict[Any, dict[str, float]] | None = None

    def add_ground(self, answer: _native.Answer) -> None:
        """Along streets, gives each link its `length` and each node its `x` and `y`."""
        if (ground := answer.ground(list(self.nodes))) is not None:
            for link, length in zip(self.links, ground[0], strict=True):
                link.attributes["length"] = length
            self.places = {
                node: {"x": x, "y": y}
                for node, (x, y) in zip(self.nodes.values(), ground[1], strict=True)
            }

    def add_loads(self, answer: _native.Answer) -> None:
        """If loads count, gives each link its `load`, and its `cable` if it takes one."""
        if (carried := answer.carried()) is not None:
            for link, (load, cable) in zip(self.links, carried, strict=True):
                link.attributes["load"] = load
                if cable is not None:
                    link.attributes["cable"] = cable


class Design:
    """A verified design, with what is proven about it.

    It prints as the command's summary, shows as a map in a notebook, and can be pickled.

    Attributes:
        status: `"optimal"` if that is proven, else `"feasible"`.
        cost: What the links cost, with their loads, cables and sources.
        exact_cost: The same, without rounding.
        objective: The cost plus the prizes that are forgone; with a budget, those alone.
        lower_bound: No design has a lower objective. None if the algorithm proves nothing.
        gap: `1 - lower_bound / objective`.
        edges: The links, existing ones included: `(u, v)`, or `(u, v, key)` of a multigraph.
        indices: The place of each among the input's edges or rows, counted from 0.
        nodes: The ends of the links, and the terminals that are served.
        unserved: The nodes whose prizes are forgone.
        sources: If loads count, the load of each source that is used.
        availability: If failures are given, the least share of the time that each site is served.
        stop: Why the search ended, such as `"proven"`, `"time"` or `"interrupted"`.
        iterations: The iterations done, in the algorithm's own unit.
    """

    # A pickle may have none.
    sources: Mapping[Any, float] = MappingProxyType({})
    availability: Mapping[Any, float] = MappingProxyType({})

    def __init__(
        self, answer: _native.Answer, find: Callable[[_native.Answer, Iterable[int]], Subgraph]
    ) -> None:
        facts = answer.facts()
        part = find(answer, [*facts["terminals"], *facts["unserved"], *facts["sources"]])
        part.add_ground(answer)
        part.add_loads(answer)
        bound = facts["lower_bound"]
        self.status: Literal["optimal", "feasible"] = "optimal" if facts["optimal"] else "feasible"
        self.cost = float(facts["cost"])
        self.exact_cost = Decimal(facts["cost"])
        self.objective = float(facts["objective"])
        self.lower_bound = None if bound is None else float(bound)
        self.gap: float | None = facts["gap"]
        self.edges: list[tuple[Any, ...]] = [it[: 3 if part.is_keyed else 2] for it in part.links]
        self.indices = [link.place for link in part.links]
        self.unserved: list[Any] = [part.nodes[place] for place in facts["unserved"]]
        self.sources = {part.nodes[place]: load for place, load in facts["sources"].items()}
        self.availability = {part.nodes[at]: it for at, it in facts["availability"].items()}
        left_out = set(self.unserved).difference(end for link in part.links for end in link[:2])
        self.nodes: list[Any] = [node for node in part.nodes.values() if node not in left_out]
        self.stop: str = facts["stop"]
        self.iterations: int = facts["iterations"]
        self._warning: str | None = facts["warning"]
        self._inputs = [os.path.abspath(path) for path in facts["inputs"]]
        self._part = part
        self._outputs: _native.Answer | _Rendered = answer

    def summary(self) -> str:
        """The links to build, what they cost and what is proven, as the command prints it."""
        return self._outputs.summary()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the format that the extension names, but never over an input.

        The formats are .json, .csv, .stp, .graphml, .geojson, .gpkg, .dot, .svg and .html.
        """
        _native.write(path, self._outputs.render(path), self._inputs)

    def to_json(self) -> str:
        """The command's JSON result."""
        return self._outputs.render("design.json").decode()

    def to_networkx(self) -> Any:
        """A new graph of the input's kind, with the caller's own nodes, keys and attributes.

        A link that a directed graph lists in both directions appears in the first. Along streets,
        each edge has its `length` in metres, and each node its `x` and `y`.
        """
        import networkx as nx

        part = self._part
        has_parallels = len({frozenset(link[:2]) for link in part.links}) < len(part.links)
        if part.is_directed:
            graph = nx.MultiDiGraph() if part.is_keyed else nx.DiGraph()
        else:
            graph = nx.MultiGraph() if part.is_keyed or has_parallels else nx.Graph()
        graph.graph.update(part.attributes)
        for attributes in (part.places or {}, part.node_attributes):
            graph.add_nodes_from((node, attributes.get(node, {})) for node in self.nodes)
        graph.add_edges_from(
            link[:4] if graph.is_multigraph() else (link.u, link.v, link.attributes)
            for link in part.links
        )
        return graph

    def to_dataframe(self) -> Any:
        """A pandas frame with a row for each link: `from`, `to`, `cost` and its attributes."""
        import pandas as pd

        rows = [self._row(link) for link in self._part.links]
        return pd.DataFrame(rows, self.indices, None if rows else ["from", "to", "cost"])

    def to_geodataframe(self, layer: Literal["links", "sites"] = "links") -> Any:
        """The links or the sites, with their shapes and attributes, in the input's system."""
        import geopandas as gpd
        from shapely import Geometry
        from shapely.geometry import shape

        if layer not in ("links", "sites"):
            raise InputError(f"`layer` must be 'links' or 'sites', not {layer!r}")
        collection = json.loads(self._outputs.render("design.geojson"))
        features = [
            feature
            for feature in collection["features"]
            if (feature["geometry"]["type"] == "Point") == (layer == "sites")
        ]
        name = collection.get("crs", {}).get("properties", {}).get("name", "EPSG:4326")
        crs = None if name.startswith("LOCAL_CS") else name
        if not features:
            return gpd.GeoDataFrame(geometry=[], crs=crs)
        rows = self._own_rows([feature["properties"] for feature in features])
        shapes = gpd.GeoSeries([shape(feature["geometry"]) for feature in features], crs=crs)
        # GeoJSON cannot name every system.
        if crs is not None and (own_crs := self._part.attributes.get("crs")) is not None:
            shapes = shapes.to_crs(own_crs).set_crs(own_crs, allow_override=True)
        for place, row in enumerate(rows):
            if isinstance(drawn := row.pop("geometry", None), Geometry):
                shapes[place] = drawn
        return gpd.GeoDataFrame(rows, geometry=shapes)

    def _as_built(self) -> bytes:
        """The file for `existing`. Only lines can tell the junctions of streets."""
        return self._outputs.render("design.csv" if self._part.places is None else "design.geojson")

    def _row(self, link: Link) -> dict[Any, Any]:
        ends = {"from": link.u, "to": link.v, **({"key": link.key} if self._part.is_keyed else {})}
        row = {**ends, "cost": link.cost}
        return row | {title: it for title, it in link.attributes.items() if title not in row}

    def _own_rows(self, rows: list[dict[str, Any]]) -> list[dict[Any, Any]]:
        """Features' properties, with the nodes and the attributes that only Python has seen."""
        part = self._part
        nodes = {str(node): node for node in part.nodes.values()}
        links = {it.place: it for it in part.links if part.node_attributes.keys() >= {it.u, it.v}}
        for row in rows:
            row.update({end: nodes.get(row[end], row[end]) for end in ("from", "to") if end in row})
            if (link := links.get(row.get("index", -1))) is not None:
                row.update(self._row(link))
        return rows

    def __repr__(self) -> str:
        figures = f"cost {self.cost:.12g}, {len(self.edges)} edges"
        gap = f", gap {self.gap:.2%}" if self.gap else ""
        return f"<gsp.Design: {self.status}, {figures}{gap}>"

    def __str__(self) -> str:
        return self.summary().rstrip()

    def _repr_html_(self) -> str:
        return framed("Map", self._outputs.render("map.html").decode())

    def _repr_svg_(self) -> str:
        return self._outputs.render("map.svg").decode()

    def __getstate__(self) -> dict[str, Any]:
        outputs = self._outputs
        rendered = outputs if isinstance(outputs, _Rendered) else _Rendered(outputs)
        return {**vars(self), "_outputs": rendered}


class _Rendered:
    """Every output of an answer, so that a pickle needs neither the input nor this version."""

    _EXTENSIONS = (
        ".json",
        ".csv",
        ".stp",
        ".graphml",
        ".geojson",
        ".gpkg",
        ".dot",
        ".svg",
        ".html",
    )

    def __init__(self, answer: _native.Answer) -> None:
        self._summary = answer.summary()
        #: The compressed file, or why there can be none.
        self._files: dict[str, bytes | str] = {}
        for extension in self._EXTENSIONS:
            try:
                self._files[extension] = zlib.compress(answer.render("design" + extension), 1)
            except InputError as error:
                self._files[extension] = str(error).partition(": ")[2]

    def summary(self) -> str:
        return self._summary

    def render(self, path: str | os.PathLike[str]) -> bytes:
        unknown = f"the extension tells the format; use {', '.join(self._files)}"
        file = self._files.get(Path(path).suffix.lower(), unknown)
        if isinstance(file, str):
            raise InputError(f"{os.fspath(path)}: {file}")
        return zlib.decompress(file)
