"""Answers each line of JSON on standard input with a peer's contraction tree and its time.

A request has `peer`, `limit` in seconds and `network`. A tree is a list of pairs, in which the
inputs count from 0 and each result takes the next number.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import cotengra
import omeco
import opt_einsum

Tree = list[tuple[int, int]]
Network = tuple[list[list[int]], list[int], dict[int, int]]

# opt_einsum's `optimal` takes too long beyond this, so its dynamic programme stands in for it.
MOST_TENSORS_FOR_OPTIMAL = 8


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def tree_sa(network: Network, limit: float) -> tuple[Tree, float]:
    """One trial on time complexity alone. It has no time limit, so short runs set its length."""
    score = omeco.ScoreFunction(tc_weight=1.0, sc_weight=0.0, rw_weight=0.0)

    def run(sweeps: int, betas: list[float] | None = None) -> tuple[Any, float]:
        optimizer = omeco.TreeSA(ntrials=1, niters=sweeps, betas=betas, score=score)
        return timed(lambda: omeco.optimize_code(*network, optimizer))

    setup = run(1, [1.0])[1]
    sweep = max(run(3)[1] - setup, 1e-4) / 3
    nested, seconds = run(max(1, round((limit - setup) / sweep)))
    tree: Tree = []

    def number(node: dict[str, Any]) -> int:
        if "tensor_index" in node:
            return int(node["tensor_index"])
        first, second = map(number, node["args"])
        tree.append((first, second))
        return len(network[0]) + len(tree) - 1

    number(nested.to_dict())
    return tree, seconds


def hyper(network: Network, limit: float) -> tuple[Tree, float]:
    optimizer = cotengra.HyperOptimizer(
        methods=["greedy", "kahypar"],
        max_time=limit,
        max_repeats=10**6,
        reconf_opts={},
        optlib="cmaes",
        parallel=False,
    )
    found, seconds = timed(lambda: optimizer.search(*lettered(network)))
    return list(found.get_ssa_path()), seconds


def lettered(network: Network) -> tuple[list[list[str]], list[str], dict[str, int]]:
    inputs, output, sizes = network
    letter = opt_einsum.get_symbol
    terms = [list(map(letter, term)) for term in inputs]
    return terms, list(map(letter, output)), {letter(index): sizes[index] for index in sizes}


def fastest(search: Any, network: Network, limit: float) -> tuple[Tree, float]:
    """The fastest of as many of opt_einsum's searches as fit in the limit."""
    inputs, output, sizes = lettered(network)
    sets, kept = list(map(frozenset, inputs)), frozenset(output)
    runs = [timed(lambda: search(sets, kept, sizes))]
    while sum(seconds for _, seconds in runs) < limit:
        runs.append(timed(lambda: search(sets, kept, sizes)))
    return opt_einsum.paths.linear_to_ssa(runs[0][0]), min(seconds for _, seconds in runs)


def optimal(network: Network, limit: float) -> tuple[Tree, float]:
    if len(network[0]) <= MOST_TENSORS_FOR_OPTIMAL:
        return fastest(opt_einsum.paths.optimal, network, limit)
    return fastest(opt_einsum.DynamicProgramming(search_outer=True), network, limit)


PEERS: dict[str, Callable[[Network, float], tuple[Tree, float]]] = {
    "omeco": tree_sa,
    "cotengra": hyper,
    "auto": lambda network, limit: fastest(opt_einsum.paths.auto, network, limit),
    "optimal": optimal,
}


def main() -> None:
    sys.setrecursionlimit(100_000)
    # cotengra imports its helpers on first use, which must not count against its time.
    hyper(([[at, (at + 1) % 30] for at in range(30)], [], dict.fromkeys(range(30), 2)), 0.2)
    for request in map(json.loads, sys.stdin):
        given = request["network"]
        network = (given["inputs"], given["output"], dict(enumerate(given["sizes"])))
        tree, seconds = PEERS[request["peer"]](network, request["limit"])
        print(json.dumps({"tree": tree, "seconds": seconds}), flush=True)


if __name__ == "__main__":
    main()
