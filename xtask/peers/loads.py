"""The peers for cables and sources. Each imports its package when it is called."""

from collections import defaultdict
from typing import Any

from task import NOT_APPLICABLE, Attempt, Excuse, Loads, Task, Timer


def loads_of(task: Task) -> Loads:
    if task.loads is None:
        raise Excuse(NOT_APPLICABLE)
    return Loads(**task.loads)


def highs(task: Task) -> Attempt:
    """The usual model: one flow from the sources, and a choice of cable on each arc."""
    import highspy

    loads = loads_of(task)
    model = highspy.Highs()
    model.silent()
    demands = dict(loads.demands)
    total = sum(demands.values())
    entering: dict[int, list[Any]] = defaultdict(list)
    balance: dict[int, list[Any]] = defaultdict(list)
    choices, openings = [], []
    for link, (a, b, cost) in enumerate(task.links):
        for tail, head in ((a, b), (b, a)):
            prices = [cost + rate * loads.lengths[link] for _, rate in loads.cables]
            cables = [model.addBinary(obj=price) for price in prices]
            flow = model.addVariable()
            held = zip(loads.cables, cables, strict=True)
            model.addConstr(flow <= sum(min(size, total) * cable for (size, _), cable in held))
            entering[head] += cables
            balance[head].append(flow)
            balance[tail].append(-flow)
            choices += [(link, cable.index) for cable in cables]
    for source, cost in loads.sources:
        is_open, supply = model.addBinary(obj=cost), model.addVariable()
        model.addConstr(supply <= total * is_open)
        entering[source].append(is_open)
        balance[source].append(supply)
        openings.append((source, is_open.index))
    for node, arcs in entering.items():
        model.addConstr(sum(arcs) == 1 if node in demands else sum(arcs) <= 1)
        model.addConstr(sum(balance[node]) == demands.get(node, 0))

    for option, value in (("time_limit", task.seconds), ("threads", 1), ("mip_rel_gap", 0.0)):
        model.setOptionValue(option, value)
    timer = Timer(task)
    model.run()
    info, values = model.getInfo(), model.getSolution().col_value
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        links = sorted({link for link, column in choices if values[column] > 0.5})
        timer.keep(links, info.objective_function_value)
        timer.attempt.sources = [node for node, column in openings if values[column] > 0.5]
    return timer.finish(max(info.mip_dual_bound, 0.0))


def optiwindnet(task: Task) -> Attempt:
    """Its exact router with HiGHS, on one cable. Its layout is priced by straight links."""
    loads = loads_of(task)
    is_complete = 2 * len(task.links) == task.nodes * (task.nodes - 1)
    if not is_complete or len(loads.cables) != 1 or len(loads.sources) != 1:
        raise Excuse(NOT_APPLICABLE)
    import numpy as np
    from optiwindnet.api import MILPRouter, WindFarmNetwork

    # It numbers the turbines from 0, and gives the substation -1.
    nodes = [node for node, _ in loads.demands] + [loads.sources[0][0]]
    places = np.array([loads.positions[node] for node in nodes])

    def route(turbines: int, seconds: float) -> Any:
        farm = WindFarmNetwork(int(loads.cables[0][0]), places[:turbines], places[-1:])
        farm.optimize(router=MILPRouter("highs", seconds, 0.0, {"threads": 1}))
        return farm.S

    route(10, 0.1)  # The first call compiles.
    timer = Timer(task)
    layout = route(len(nodes) - 1, task.seconds)
    numbers = {frozenset((a, b)): link for link, (a, b, _) in enumerate(task.links)}
    timer.offer([numbers[frozenset((nodes[a], nodes[b]))] for a, b in layout.edges])
    return timer.finish()
