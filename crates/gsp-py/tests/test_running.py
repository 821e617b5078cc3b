"""Progress, Ctrl-C, threads, pickles and warnings."""

import html
import multiprocessing
import pickle
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import pytest

import gsp

#: Seconds. A test that reaches this limit fails by the reason for the stop.
LONG = 60


def test_progress_can_end_the_search(hard: Any) -> None:
    heard: list[gsp.Progress] = []

    def listen(now: gsp.Progress) -> bool:
        heard.append(now)
        return now.cost is not None

    design = gsp.solve(hard, time_limit=LONG, progress=listen)
    assert (design.stop, design.status) == ("interrupted", "feasible")
    assert heard[-1].cost == design.cost


def test_an_error_in_progress_reaches_the_caller(square: Any) -> None:
    with pytest.raises(ZeroDivisionError):
        gsp.solve(square, paths=2, progress=lambda _: 1 / 0)


def test_ctrl_c_keeps_the_best_design(hard: Any) -> None:
    pressed: list[bool] = []

    def press_once(now: gsp.Progress) -> None:
        if now.cost is not None and not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    # A shell starts its background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as raised:
        gsp.solve(hard, time_limit=LONG, progress=press_once, output="best.csv")
    assert isinstance(raised.value, gsp.Interrupted)
    design = raised.value.design
    assert design.stop == "interrupted"
    assert len(Path("best.csv").read_text().splitlines()) == len(design.edges) + 1


def test_a_solve_ends_while_another_thread_is_solving(hard: Any, square: Any) -> None:
    with ThreadPoolExecutor() as pool:

        def solve_beside(now: gsp.Progress) -> bool:
            solved = pool.map(partial(gsp.solve, paths=2), [square] * 4)
            return [design.cost for design in solved] == [10] * 4 and now.cost is not None

        assert gsp.solve(hard, time_limit=LONG, progress=solve_beside).stop == "interrupted"


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_solves(square: Any) -> None:
    solve = partial(gsp.solve, paths=2, algorithm="ga", iterations=20, param={"population": 10})
    here = solve(square)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solve, [square]).get(LONG).edges == here.edges


def test_a_pickle_keeps_every_output(square: Any) -> None:
    design = gsp.solve(square, paths=2)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(design))))
    assert (str(copy), copy.edges) == (str(design), design.edges)
    assert nx.utils.graphs_equal(copy.to_networkx(), design.to_networkx())
    for extension in ["json", "csv", "stp", "graphml", "dot", "svg", "html"]:
        design.save(one := Path(f"one.{extension}"))
        copy.save(other := Path(f"other.{extension}"))
        assert one.read_bytes() == other.read_bytes()
    with pytest.raises(gsp.InputError, match=r"a\.geojson: GeoJSON needs coordinates"):
        copy.save("a.geojson")
    assert gsp.solve(square, paths=2, start=copy, algorithm="sa", iterations=1).cost == 10


def test_a_stored_pickle_still_opens() -> None:
    """It holds `gsp.solve(square, paths=2)` of the first version. Never change it."""
    design = pickle.loads(Path(__file__).with_name("design.pickle").read_bytes())
    assert (design.cost, design.to_networkx().size("weight")) == (10, 10)
    design.save("map.html")
    assert "Proven optimal" in Path("map.html").read_text(encoding="utf-8")


def test_exceptions_pickle(square: Any) -> None:
    with pytest.raises(gsp.Infeasible, match="best_effort") as raised:
        gsp.solve(square, paths=3)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (str(copy), copy.shortfalls) == (str(raised.value), raised.value.shortfalls)


def test_a_notebook_gets_the_map_and_names_stay_text() -> None:
    frame = gsp.solve([("<img src=x>", '"b"', 1)], paths=1)._repr_html_()
    assert frame.count("<") == 2
    page = html.unescape(frame)
    assert "Proven optimal" in page
    assert "<img src=x>" not in page


def test_a_warning_points_at_the_call(square: Any) -> None:
    with pytest.warns(gsp.InputWarning) as heard:
        gsp.solve(square, paths=3, best_effort=True)
    assert [warning.filename for warning in heard] == [__file__]


def test_the_curve_of_prizes(square: Any) -> None:
    nx.set_node_attributes(square, {1: 5, 2: 7}, "prize")
    curve = gsp.tradeoff(square, sources=[0], budgets=[0, 1, 3.5], threads=1)
    assert [point["prizes"] for point in curve.points] == [0, 5, 12]
    assert [point["unserved"] for point in curve.points] == [[1, 2], [2], []]
    assert "12 won for 3" in curve._repr_svg_()
