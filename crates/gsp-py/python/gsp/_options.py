"""Keywords as input options. Their names and meanings are the library's."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from . import _native, _tables
from ._design import Design
from ._errors import InputError
from ._networks import Network
from ._values import crs_text, is_flag, is_frame, is_graph, is_path, is_shape, text

_KINDS = dict(_native.Options.kinds())


def input_options(keywords: Mapping[str, Any], network: Network) -> _native.Options:
    options = _native.Options()
    for name, value in keywords.items():
        kind = _KINDS.get(name)
        if kind is None and (meant := get_close_matches(name, _native.Search.keywords(), 1, 0.8)):
            raise InputError(f"there is no option `{name}`; did you mean `{meant[0]}`?")
        if value is None and kind is not None:
            continue
        if name == "sources":
            value = list(value) if isinstance(value, Iterator) else value
            contents = _places(value, keywords.get("streets"), network)
        else:
            contents = None
        if contents := contents or _contents(name, kind, value, network):
            options.provide(f"<{name}>", contents)
            options.set(name, f"<{name}>")
        elif kind == "list":
            options.set(name, _items(name, value, network))
        elif kind == "file":
            if not is_path(value):
                raise InputError(f"`{name}` must be the path of a file, or a frame")
            options.set(name, value)
        elif is_flag(value):
            options.set(name, bool(value))
        else:
            options.set(name, crs_text(value) if name == "crs" else text(value))
    return options


def _places(sources: Any, streets: Any, network: Network) -> bytes | None:
    """The file that `sources` stand for, if they are no sites but shapes or nodes of `streets`."""
    if is_frame(sources) or is_path(sources):
        return None
    is_one = not _is_many(sources) or is_graph(streets) and sources in streets
    items = [sources] if is_one else list(sources)
    are_shapes = all(map(is_shape, items))
    are_nodes = is_graph(streets) and all(item in streets for item in items)
    if not items or not (are_shapes or are_nodes) or network.nodes_called(set(map(text, items))):
        return None
    return (
        _tables.of_street_nodes(streets, items)
        if are_nodes
        else _tables.of_geometries(items, "Source")
    )


def _contents(name: str, kind: str | None, value: Any, network: Network) -> bytes | None:
    """The file that `value` stands for, if it is a table of some sort."""
    if kind in ("file", "list") and is_frame(value):
        return _tables.of_frame(value)
    if name == "existing" and isinstance(value, Design):
        return value._as_built()
    if name == "avoid" and is_shape(value):
        value = [value]
    if kind != "file" or is_path(value) or not isinstance(value, Iterable):
        return None
    if is_graph(value) and name == "streets":
        return _tables.of_streets(value)
    try:
        if name == "existing":
            return _tables.of_links(value, network.name_of)
        if name in ("cables", "rates"):
            return _tables.of_records(value)
        if name == "avoid":
            return _tables.of_geometries(value, "Obstacle")
        return _tables.of_needs(value, network.name_of, network.is_node)
    except InputError as error:
        raise InputError(f"`{name}`: {error}") from None


def _items(name: str, value: Any, network: Network) -> list[str] | Path:
    if name == "column":
        if isinstance(value, Mapping):
            return [f"{role}={'' if title is None else title}" for role, title in value.items()]
        return [text(item) for item in value] if _is_many(value) else [text(value)]
    if isinstance(value, dict):
        raise InputError(f"`{name}` must be a list of nodes; give levels as `requirements`")
    # A text that is no node may list several, or name a file.
    if is_path(value) and not (isinstance(value, str) and network.is_node(value)):
        return [value] if isinstance(value, str) else Path(value)
    nodes = value if _is_many(value) and not network.is_node(value) else [value]
    try:
        return [network.name_of(node) for node in nodes]
    except InputError as error:
        raise InputError(f"`{name}`: {error}") from None


def _is_many(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)
