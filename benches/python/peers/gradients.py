"""Times the derivatives: beside plain JAX and piquasso's, and beside our own values."""

import itertools
import math
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import numpy as np
from piquasso.jax_extensions import perm as piquasso_perm
from timing import Call, best_seconds, compare, random_matrix

import permatrix
import permatrix.jax

# A fresh process prints how far one call raises its peak.
PEAK = """
import numpy as np, permatrix as pm, re
u, state, weights = np.fft.fft(np.eye(16), norm="ortho"), [1] * 8 + [0] * 8, np.ones(490_314)
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
pm.boson_distribution(u, [1] * 4 + [0] * 12)
before = peak()
pm.{}
print(1024 * (peak() - before))
"""


def glynn(a: Any) -> Any:
    """The permanents of a stack, in plain JAX."""
    n = a.shape[-1]
    signs = np.array([(1.0, *rest) for rest in itertools.product([1.0, -1.0], repeat=n - 1)])
    return (signs @ a).prod(-1) @ signs.prod(1) / 2 ** (n - 1)


def step(loss: Callable[[Any], Any], at: Any) -> Call:
    """Computes the compiled value and gradient, and gives the latter."""
    compiled, point = jax.jit(jax.value_and_grad(loss)), jax.numpy.asarray(at)
    return lambda: jax.block_until_ready(compiled(point))[1]


def of_squares(permanent: Callable[[Any], Any], at: Any) -> Call:
    return step(lambda a: (abs(permanent(a)) ** 2).sum(), at)


def unitary(modes: int) -> Any:
    return np.linalg.qr(random_matrix(modes, modes, True)).Q


def minors() -> None:
    """The ratio is the permanent's time over the minors'."""
    for is_complex, n in itertools.product([True, False], [2, 4, 6, 8, 9, 10, 12, 14, 16]):
        a = random_matrix(n, n, is_complex)
        assert np.isclose(permatrix.minors(a)[0] @ a[0], permatrix.perm(a))
        ours, one = (best_seconds(partial(it, a)) for it in (permatrix.minors, permatrix.perm))
        print(f"{n} {a.dtype}", ours, "our permanent", one, 0.1, sep="\t", flush=True)


def in_jax() -> None:
    for count, n, target in [(5000, 6, 5), (20, 14, 50)]:
        stack = random_matrix(count * n, n, True).reshape(count, n, n)
        ours, plain = (of_squares(it, stack) for it in (permatrix.jax.perm, glynn))
        compare(f"{count} of {n}", ours, {"plain JAX": plain}, target)
    for n in (8, 12, 16):
        a, once = random_matrix(n, n, True), np.ones(n, np.uint64)
        theirs = of_squares(partial(piquasso_perm, rows=once, cols=once), a)
        compare(n, of_squares(permatrix.jax.perm, a), {"piquasso": theirs}, 10)

    u, photons = unitary(8), [1] * 4 + [0] * 4
    states = permatrix.boson_distribution(u, photons).states
    rows = np.array([np.repeat(np.arange(8), state) for state in states])
    norms = np.array([math.prod(map(math.factorial, state)) for state in states])
    ours = step(lambda u: ((permatrix.jax.boson_probabilities(u, photons) - 0.01) ** 2).sum(), u)
    plain = step(lambda u: ((abs(glynn(u[rows, :4])) ** 2 / norms - 0.01) ** 2).sum(), u)
    compare("training 4 photons in 8 modes", ours, {"plain JAX": plain}, 1)


def distribution_gradients() -> None:
    """The ratio is the distribution's time or memory over the gradient's."""
    u, photons = unitary(16), [1] * 8 + [0] * 8
    chances = permatrix.boson_distribution(u, photons).probabilities
    weights = np.random.default_rng(0).random(len(chances))
    gradient = partial(permatrix.boson_gradient, u, photons, weights)
    assert np.isclose(np.vdot(u, gradient()), 16 * weights @ chances)
    one = best_seconds(partial(permatrix.boson_distribution, u, photons))
    print("8 photons in 16 modes", best_seconds(gradient), "our distribution", one, 0.25, sep="\t")
    if sys.platform == "linux":
        ours, whole = (
            int(subprocess.check_output([sys.executable, "-c", PEAK.format(call)])) * 1e-12
            for call in ("boson_gradient(u, state, weights)", "boson_distribution(u, state)")
        )
        print("the same, in MB instead of us", ours, "our distribution", whole, 0.25, sep="\t")


if __name__ == "__main__":
    jax.config.update("jax_enable_x64", True)
    sections = {"minors": minors, "jax": in_jax, "distribution-gradients": distribution_gradients}
    sections[sys.argv[1]]()
