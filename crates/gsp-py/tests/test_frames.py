"""Frames and files."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import geopandas as gpd
import networkx as nx
import pandas as pd
import pytest
from conftest import ROOT
from shapely import LineString, Point

import gsp

UTM = "EPSG:32635"


def at(x: float, y: float) -> tuple[float, float]:
    return 400_000 + x, 6_600_000 + y


@pytest.fixture
def houses() -> Any:
    points = [Point(at(10, 5)), Point(at(90, -7))]
    return gpd.GeoDataFrame({"floors": [2, None]}, index=[17, 4], geometry=points, crs=UTM)


@pytest.fixture
def roads() -> Any:
    line = LineString([at(0, 0), at(100, 0)])
    return gpd.GeoDataFrame({"name": ["High Street"]}, geometry=[line], crs=UTM)


def test_a_frame_of_links_keeps_its_values() -> None:
    links = pd.DataFrame({"bus0": [1, 2, 3], "bus1": [2, 3, 1], "km": [1.234, 9, 2], "kv": 380})
    design = gsp.solve(links, paths=1, column={"from": "bus0", "to": "bus1"})
    assert (design.cost, design.edges, design.indices) == (3.234, [(1, 2), (3, 1)], [0, 2])
    assert design.to_networkx()[1][2]["kv"] == 380
    assert list(design.to_dataframe()["km"]) == [1.234, 2]


def test_frames_of_sites_and_of_requirements() -> None:
    sites = pd.DataFrame({"x": [0, 3, 3], "y": [0, 0, 4]}, index=["a", "b", "c"])
    assert gsp.solve(sites, paths=2).cost == 12
    matrix = pd.DataFrame([[0, 0, 1], [0, 0, 0], [1, 0, 0]], sites.index, sites.index)
    assert gsp.solve(sites, requirements=matrix).edges == [("a", "c")]


def test_an_adjacency_frame_is_no_list_of_edges() -> None:
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 9), (1, 2, 2), (0, 2, 3)])
    assert gsp.solve(nx.to_pandas_adjacency(graph), paths=1).cost == 5
    assert gsp.solve(pd.DataFrame(graph.edges(data="weight")), paths=1).cost == 5


def test_unnamed_sites_go_by_the_index() -> None:
    sites = pd.DataFrame({"x": [0, 3, 3], "y": [0, 0, 4]}, index=[2, 0, 1])
    assert gsp.solve(sites, terminals=[0, 1]).cost == 4
    assert gsp.solve(pd.DataFrame([(5, 6, 2.5), (6, 7, 1)]), paths=1).edges == [(5, 6), (6, 7)]


def test_shapes_come_back_in_a_system_without_a_code(houses: Any) -> None:
    houses = houses.to_crs("+proj=tmerc +lon_0=25 +ellps=WGS84")
    links = gsp.solve(houses, paths=1).to_geodataframe()
    assert (links.crs, list(links["from"]), list(links["to"])) == (houses.crs, [17], [4])
    assert links.distance(houses.geometry[17]).max() < 0.001


def test_buildings_are_joined_along_streets(houses: Any, roads: Any) -> None:
    design = gsp.solve(houses, streets=roads.to_crs(4326))
    assert design.cost == pytest.approx(92, abs=0.1)
    assert {17, 4} <= set(design.nodes)
    links = design.to_geodataframe()
    assert links.crs == houses.crs
    assert links.length.sum() == pytest.approx(92, abs=0.1)
    assert "High Street" in set(links["name"])
    assert design.to_geodataframe("sites")["floors"].max() == 2


def test_a_graph_along_streets_has_lengths_and_coordinates(houses: Any, roads: Any) -> None:
    graph = gsp.solve(houses, streets=roads, rate=3).to_networkx()
    assert nx.shortest_path_length(graph, 17, 4, weight="length") == pytest.approx(92, abs=0.1)
    assert Point(graph.nodes[17]["x"], graph.nodes[17]["y"]) == houses.geometry[17]
    assert all({"x", "y"} <= set(attributes) for attributes in graph.nodes.values())


def test_a_graph_gives_streets_and_shapes_give_sources(houses: Any) -> None:
    streets = nx.MultiDiGraph([(0, 1), (1, 0)], crs=UTM)
    for node, (x, y) in enumerate([at(0, 0), at(100, 0)]):
        streets.add_node(node, x=x, y=y)
    plant = gpd.GeoSeries([Point(at(0, 3))], crs=UTM)
    design = gsp.solve(houses.geometry, streets=streets, sources=plant, drop_rate=2)
    assert design.cost == pytest.approx(90 + 2 * 15, abs=0.1)


@pytest.mark.filterwarnings("error")
def test_a_two_way_street_is_no_flaw_and_its_nodes_can_be_sources(houses: Any) -> None:
    streets = nx.MultiDiGraph(crs=UTM)
    streets.add_edge(70, 71, osmid=[5, 6], length=0.1 + 0.2, reversed=False)
    streets.add_edge(71, 70, osmid=[6, 5], length=0.3, reversed=True)
    for node, (x, y) in {70: at(0, 0), 71: at(100, 0)}.items():
        streets.add_node(node, x=x, y=y)
    for sources, street in [(70, 90), ([71], 90), (iter([70, 71]), 20)]:
        design = gsp.solve(houses, streets=streets, sources=sources)
        assert design.cost == pytest.approx(street + 12, abs=0.1)


def test_a_shape_can_be_a_source(houses: Any, roads: Any) -> None:
    design = gsp.solve(houses, streets=roads, sources=Point(at(0, 3)))
    assert design.cost == pytest.approx(90 + 15, abs=0.1)


def test_a_shape_can_be_an_obstacle() -> None:
    sites = pd.DataFrame({"x": [0, 400, 400], "y": [0, 0, 300]})
    wall = LineString([(200, -10), (200, 10)])
    assert gsp.solve(sites, paths=1).cost == 700
    assert [gsp.solve(sites, paths=1, avoid=it).cost for it in (wall, [wall])] == [800, 800]


def test_a_design_can_be_what_exists(houses: Any, roads: Any) -> None:
    built = gsp.solve(houses, streets=roads)
    assert built.cost > 0 and gsp.solve(houses, streets=roads, existing=built).cost == 0
    links = [("a", "b", 3), ("b", "c", 4), ("c", "a", 5)]
    assert gsp.solve(links, paths=2, existing=gsp.solve(links, paths=1)).cost == 5


def test_an_error_names_the_keyword(houses: Any) -> None:
    with pytest.raises(gsp.InputError, match="did you mean `time_limit`"):
        gsp.solve(houses, timelimit=3)
    with pytest.raises(gsp.InputError, match="<streets>"):
        gsp.solve(houses, streets=houses)
    with pytest.raises(gsp.InputError, match='no column "len" for `weight`'):
        gsp.solve([(1, 2, 3)], paths=1, weight="len")


def test_a_file_gives_what_the_command_gives() -> None:
    links = ROOT / "data/iberia/links.csv"
    words = ["solve", str(links), "--paths", "2", "--disjoint", "node", "--json"]
    printed = subprocess.check_output([Path(sys.executable).with_name("gsp"), *words])
    design = gsp.solve(links, paths=2, disjoint="node", output="design.json")
    assert design.cost == json.loads(printed)["cost"]
    assert nx.is_biconnected(design.to_networkx())
    again = gsp.solve(links, paths=2, algorithm="sa", iterations=1, start="design.json")
    assert again.cost <= design.cost


def test_the_command_has_its_help_and_exit_status() -> None:
    def run(*words: str) -> subprocess.CompletedProcess[str]:
        command = [sys.executable, "-m", "gsp", *words]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    Path("links.csv").write_text("from,to,cost\na,b,1\n")
    assert "--help lists every option" in run("solve", "-h").stdout
    assert run("solve", "links.csv", "--paths", "2").returncode == 1
    assert run("solve", "missing.csv").returncode == 2


def test_an_input_is_never_overwritten() -> None:
    Path("links.csv").write_text(table := "from,to,cost\na,b,1\n")
    with pytest.raises(gsp.InputError, match="never overwrites"):
        gsp.solve("links.csv", paths=1).save("links.csv")
    assert Path("links.csv").read_text() == table


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:9377",
        "EPSG:27200",
        "ESRI:102003",
        "+proj=utm +zone=32 +ellps=intl",
        "+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121",
    ],
)
def test_a_frame_keeps_its_own_system(crs: str) -> None:
    points = [Point(500_000, 1_500_000), Point(500_300, 1_500_400)]
    sites = gpd.GeoDataFrame(geometry=points, crs=crs)
    drawn = gsp.solve(sites, paths=1).to_geodataframe("sites")
    assert drawn.crs == sites.crs
    assert drawn.distance(sites).max() < 0.01
