"""Frames, graphs and dicts as the contents of files, so that the command's rules apply to them."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._errors import InputError
from ._values import crs_text, has_shapes, is_graph, is_shape, text


def of_frame(frame: Any, *, is_main: bool = False) -> bytes:
    """A GeoDataFrame as GeoJSON, and any other frame as CSV."""
    if has_shapes(frame):
        return _of_shapes(frame, is_main)
    if is_main and list(frame.columns) in ([0, 1], [0, 1, 2]) and not _is_adjacency(frame):
        frame = frame.rename(columns={0: "from", 1: "to", 2: "cost"})
    if frame.index.equals(frame.columns):
        return str(frame.to_csv(index_label="")).encode()
    table = _with_index(frame)
    if table is frame and (title := _title_of_index(frame, is_main)):
        table = frame.rename_axis(title).reset_index()
    return str(table.to_csv(index=False)).encode()


def of_links(links: Any, name_of: Callable[[Any], str]) -> bytes:
    """The ends of a graph's edges, or of listed ones, as CSV."""
    edges = links.edges() if is_graph(links) else links
    return _csv(["from", "to"], ([*map(name_of, _checked(edge)[:2])] for edge in edges))


def of_needs(pairs: Any, name_of: Callable[[Any], str], is_node: Callable[[Any], bool]) -> bytes:
    """Pairs, which need one path unless they say otherwise, or a dict of levels, as CSV."""
    if is_graph(pairs):
        pairs = pairs.edges(data="paths", default=1)
    elif isinstance(pairs, Mapping):
        if all(is_node(key) for key in pairs):
            return _csv(["name", "paths"], ([name_of(n), text(k)] for n, k in pairs.items()))
        pairs = [(*key, n) if isinstance(key, tuple) else (key,) for key, n in pairs.items()]
    rows = []
    for pair in pairs:
        u, v, paths = (*_checked(pair), 1)[:3]
        paths = paths.get("paths", 1) if isinstance(paths, Mapping) else paths
        rows.append([name_of(u), name_of(v), text(paths)])
    return _csv(["from", "to", "paths"], rows)


def of_records(records: Iterable[Any]) -> bytes:
    """Dicts as CSV, with a column for each key."""
    rows = list(records)
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError("expected a file, a DataFrame, or a list with a dict for each row")
    titles = list(dict.fromkeys(title for row in rows for title in row))
    cells = ([text(row.get(title, "")) for title in titles] for row in rows)
    return _csv([str(title) for title in titles], cells)


def of_streets(graph: Any) -> bytes:
    """The edges of a graph such as OSMnx's, as lines in GeoJSON."""

    def feature(u: Any, v: Any, data: dict[str, Any]) -> str:
        shape = getattr(data.get("geometry"), "__geo_interface__", None) or {
            "type": "LineString",
            "coordinates": [_position(graph, u), _position(graph, v)],
        }
        properties = {str(title): value for title, value in data.items() if title != "geometry"}
        return _feature(json.dumps(shape), properties)

    return _collection((feature(*edge) for edge in graph.edges(data=True)), graph.graph.get("crs"))


def of_street_nodes(graph: Any, nodes: Iterable[Any]) -> bytes:
    """Nodes of a graph such as OSMnx's, as points in GeoJSON."""
    points = {node: {"type": "Point", "coordinates": _position(graph, node)} for node in nodes}
    features = (_feature(json.dumps(at), {"name": f"Node {node}"}) for node, at in points.items())
    return _collection(features, graph.graph.get("crs"))


def of_geometries(geometries: Iterable[Any], noun: str) -> bytes:
    """Shapely's geometries, which state no coordinate system, as CSV."""
    shapes = list(geometries)
    if not all(map(is_shape, shapes)):
        raise InputError("expected a file, a GeoDataFrame, or Shapely's geometries")
    return _csv(["name", "geometry"], ([f"{noun} {n}", it.wkt] for n, it in enumerate(shapes, 1)))


def _is_adjacency(frame: Any) -> bool:
    """Three numbered edges have the labels of a matrix too, but not its diagonal of zeros."""
    if not frame.index.equals(frame.columns) or any(frame.to_numpy().diagonal() != 0):
        return False
    if not (frame.to_numpy() == frame.to_numpy().T).all():
        raise InputError("the frame may hold edges or a matrix; title its columns from, to, cost")
    return True


def _position(graph: Any, node: Any) -> tuple[float, ...]:
    data = graph.nodes[node]
    try:
        return tuple(map(float, data["pos"] if "pos" in data else (data["x"], data["y"])))
    except KeyError:
        raise InputError(f"the street node {node!r} has no x and y; add them") from None


def _of_shapes(frame: Any, is_main: bool) -> bytes:
    import shapely

    if frame.ndim == 1:
        frame = frame.to_frame("geometry").set_geometry("geometry")
    if frame.active_geometry_name is None:
        raise InputError("the GeoDataFrame has no active geometry; call set_geometry")
    table = _with_index(frame).drop(columns=frame.active_geometry_name)
    columns = {str(title): _cells(column) for title, column in table.items()}
    # Sites without names then go by the caller's labels. Those of two frames must not be matched.
    has_labels = frame.index.is_unique and frame.index.nlevels == 1
    if is_main and has_labels and "id" not in map(str.lower, columns):
        columns["id"] = [text(label) for label in frame.index]
    shapes = shapely.to_geojson(frame.geometry.values)
    rows = zip(shapes, *columns.values(), strict=True)
    features = (_feature(shape, dict(zip(columns, cells, strict=True))) for shape, *cells in rows)
    return _collection(features, frame.crs)


def _checked(pair: Any) -> tuple[Any, ...]:
    if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) not in (2, 3):
        raise InputError(f"expected two nodes, or two nodes and a number, found {pair!r}")
    return tuple(pair)


def _title_of_index(frame: Any, is_main: bool) -> str | None:
    """The column that an untitled index stands for, if the caller knows the rows by it."""
    titles = {str(title).lower() for title in frame.columns}
    if frame.index.nlevels > 1 or "name" in titles:
        return None
    if frame.index.dtype.kind not in "iu":
        return "name"
    # Sites that have only numbers would otherwise be counted from 1.
    is_placed = not titles.isdisjoint(["x", "lat", "latitude", "easting"])
    is_bare = all(kind.kind in "iufb" for kind in frame.dtypes) and "id" not in titles
    return "id" if is_main and is_placed and is_bare and frame.index.is_unique else None


def _with_index(frame: Any) -> Any:
    """The frame with its index as columns, if that has titles, as `u`, `v` and `key` of OSMnx."""
    titles = [title for title in frame.index.names if title is not None and title not in frame]
    return frame.reset_index(titles) if titles else frame


def _cells(column: Any) -> list[Any]:
    if str(column.dtype).lower() == "float32":
        column = column.astype("float32").astype(str).astype(float)
    return list(column.astype(object).where(column.notna(), None))


def _feature(shape: str | None, properties: dict[str, Any]) -> str:
    members = json.dumps(properties, default=_plain)
    return f'{{"type":"Feature","geometry":{shape or "null"},"properties":{members}}}'


def _plain(value: Any) -> Any:
    """What JSON has in the place of `value`."""
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    value = value.tolist() if hasattr(value, "tolist") else text(value)
    return None if isinstance(value, float) and math.isnan(value) else value


def _collection(features: Iterable[str], crs: Any) -> bytes:
    name = "plane" if crs is None else crs_text(crs)
    system = json.dumps({"type": "name", "properties": {"name": name}})
    lines = ",\n".join(features)
    return f'{{"type":"FeatureCollection","crs":{system},"features":[{lines}]}}'.encode()


def _csv(titles: list[str], rows: Iterable[list[str]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows([titles, *rows])
    return out.getvalue().encode(errors="replace")
