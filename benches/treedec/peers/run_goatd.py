"""Decomposes the PACE graph on standard input with goatd.

Usage: run_goatd.py [SECONDS]

With SECONDS it runs the portfolio, and without it the fastest of three min-fill passes.
It prints the time taken on one line, and then the decomposition as PACE .td.
"""

import sys
import time

import goatd


def main() -> None:
    graph = goatd.Graph.from_gr(sys.stdin.read())
    limit = float(sys.argv[1]) if len(sys.argv) > 1 else None
    times = []
    for _ in range(3 if limit is None else 1):
        start = time.perf_counter()
        if limit is None:
            found = goatd.decompose(graph, order="minfill")
        else:
            # goatd may run for twice its budget.
            found = goatd.decompose(graph, budget_ms=round(500 * limit))
        times.append(time.perf_counter() - start)
    print(min(times))
    print(found.to_td())


if __name__ == "__main__":
    main()
