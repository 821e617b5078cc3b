"""Python's values as the texts that the readers take.

NetworkX, NumPy and pandas are optional, so their objects are told by what they can do.
"""

import numbers
import os
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

Path = str | os.PathLike[str]


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def paths_of(value: Any) -> list[Any]:
    """One path, several or none, as a list."""
    return [value] if is_path(value) else list(value or ())


def is_graph(value: Any) -> bool:
    return hasattr(type(value), "is_multigraph")


def edges_of(graph: Any) -> Any:
    """Each edge as `(u, v, attributes)`, or of a multigraph as `(u, v, key, attributes)`."""
    return graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)


def is_frame(value: Any) -> bool:
    """Whether it is a DataFrame, a GeoDataFrame or a GeoSeries."""
    return hasattr(type(value), "itertuples") or has_shapes(value)


def has_shapes(value: Any) -> bool:
    return hasattr(type(value), "to_crs")


def is_shape(value: Any) -> bool:
    """Whether it is one of Shapely's geometries."""
    return hasattr(type(value), "wkt")


def is_flag(value: Any) -> bool:
    return isinstance(value, bool) or getattr(value, "dtype", None) == "bool" and value.ndim == 0


def text(value: Any) -> str:
    """A number comes out in its shortest decimal form: NumPy's `float32(0.1)` is 0.1."""
    return repr(float(value)) if isinstance(value, Fraction) else str(value)


def crs_text(crs: Any) -> str:
    """A coordinate system as text. That of pyproj is spelt out, since gsp may lack its code."""
    if isinstance(crs, numbers.Integral):
        return f"EPSG:{crs}"
    if not hasattr(crs, "to_wkt"):
        return str(crs)
    # gsp reads a datum's own shift only in the first edition.
    return str(crs.to_wkt("WKT1_GDAL") if crs.is_bound else crs.to_wkt())


def spell(title: str, value: Any) -> list[tuple[str, str]]:
    """An attribute of a node or an edge as titles and texts. Other objects give none."""
    if is_flag(value) or isinstance(value, numbers.Number | Decimal):
        return [(title, text(value))]
    if is_shape(value):
        return (
            [(title, value.wkt)] if (title, value.geom_type) == ("geometry", "LineString") else []
        )
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if title in ("pos", "position") and isinstance(value, list | tuple | Mapping):
        axes = value.items() if isinstance(value, Mapping) else zip("xy", value, strict=False)
        return [(f"pos {axis}", text(coordinate)) for axis, coordinate in axes]
    if isinstance(value, list | tuple):
        # OSMnx lists the ways of a street's two directions in either order.
        return [(title, ";".join(sorted(map(text, value))))] if value else []
    return []
