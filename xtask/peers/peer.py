"""Solves one instance with another tool, for `cargo xtask scoreboard`.

usage: peer.py SCIP|SteinerPy|pcst-fast2|NetworkX|drop-in|HiGHS|optiwindnet TASK.json

Prints one attempt as JSON. Starting Python and building the graph or model are not timed.
"""

import json
import resource
import sys
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

import libraries
import loads
from task import NOT_APPLICABLE, Attempt, Excuse, Task

# Beyond this, one round of cuts takes longer than the scoreboard's limits.
MOST_LINKS_FOR_CUTS = 20_000


def scip(task: Task) -> Attempt:
    if task.prizes:
        raise Excuse(NOT_APPLICABLE)
    if len(task.links) > MOST_LINKS_FOR_CUTS:
        raise Excuse("too large")
    from branch_and_cut import solve

    return solve(task)


PEERS: dict[str, Callable[[Task], Attempt]] = {
    "SCIP": scip,
    "SteinerPy": libraries.steinerpy,
    "pcst-fast2": libraries.pcst_fast,
    "NetworkX": libraries.networkx,
    "drop-in": libraries.drop_in,
}
LOAD_PEERS = {"HiGHS": loads.highs, "optiwindnet": loads.optiwindnet}


def main() -> None:
    if len(sys.argv) != 3 or sys.argv[1] not in PEERS | LOAD_PEERS:
        sys.exit(__doc__)
    try:
        task = Task(**json.loads(Path(sys.argv[2]).read_text()))
        peer = (LOAD_PEERS if task.loads else PEERS).get(sys.argv[1])
        if peer is None:
            raise Excuse(NOT_APPLICABLE)
        attempt = peer(task)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        attempt.peak_kib = peak // 1024 if sys.platform == "darwin" else peak
    except Excuse as excuse:
        attempt = Attempt(excuse=str(excuse))
    print(json.dumps(asdict(attempt)))


if __name__ == "__main__":
    main()
