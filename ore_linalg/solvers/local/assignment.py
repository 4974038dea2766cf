"""The assignment problem, by the Hungarian method."""

from __future__ import annotations

from collections.abc import Sequence


def column_potentials(costs: Sequence[dict[int, int]]) -> list[int]:
    """
    Integers ``v`` such that each row has a column ``j`` of its own at which ``cost[j] - v[j]`` is least.

    Each row lists its costs by column. There must be a way to give every row one of its columns.

    EXAMPLES::

        sage: from ore_linalg.solvers.local.assignment import column_potentials
        sage: column_potentials([{0: 0, 1: 3}, {0: 0, 1: 5}])
        [-3, 0]
    """
    potentials = [0] * len(costs)
    row_of: dict[int, int] = {}
    for start in range(len(costs)):
        # Dijkstra's search for the cheapest way to a free column, moving the rows of the columns on the way.
        frontier = {j: cost - potentials[j] for j, cost in costs[start].items()}
        reached: dict[int, int] = {}
        came_from: dict[int, int] = {}
        while (j := min(frontier, key=lambda j: (frontier[j], j in row_of))) in row_of:
            row, reached[j] = costs[row_of[j]], frontier.pop(j)
            for k, cost in row.items():
                distance = reached[j] + cost - potentials[k] - (row[j] - potentials[j])
                if k not in reached and (k not in frontier or distance < frontier[k]):
                    frontier[k], came_from[k] = distance, j
        for k, distance in reached.items():
            potentials[k] -= frontier[j] - distance
        while j in came_from:
            row_of[j], j = row_of[came_from[j]], came_from[j]
        row_of[j] = start
    return potentials
