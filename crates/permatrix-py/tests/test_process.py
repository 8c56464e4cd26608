"""Threads, signals and forks. The time-outs only end a test that would otherwise hang."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import networkx
import numpy as np
import pytest
from numpy.typing import NDArray
from oracle import gaussian

import permatrix as pm

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")


def perm_on_a_thread() -> object:
    with ThreadPoolExecutor(1) as executor:
        return pm.perm(gaussian(50, 50), time_limit=np.inf, executor=executor)


UNITARY = np.linalg.qr(gaussian(50, 50)).Q
# Most would take hours.
ENDLESS: dict[str, Callable[[], object]] = {
    "perm": lambda: pm.perm(gaussian(50, 50), time_limit=np.inf),
    "sub_permanents": lambda: pm.sub_permanents(gaussian(46, 45), time_limit=np.inf),
    "executor": perm_on_a_thread,
    "boson_amplitude": lambda: pm.boson_amplitude(UNITARY, [1] * 50, [1] * 50, time_limit=np.inf),
    "boson_sample": lambda: pm.boson_sample(UNITARY, [1] * 50, 100, time_limit=np.inf),
    "boson_distribution": lambda: pm.boson_distribution(
        UNITARY[:2, :1], [500_000], time_limit=np.inf
    ),
    # Its factors take many seconds, and the three photons that survive no time at all.
    "lossy modes": lambda: pm.boson_sample(np.full((1, 3000), 6e-4), [1] * 3000, 1),
    "treedec": lambda: pm.tree_decomposition(networkx.gnm_random_graph(300, 1500, 0), time=1e4),
}


def is_computing() -> bool:
    before = time.process_time()
    time.sleep(0.2)
    return time.process_time() > before + 0.01


def wait_until(condition: Callable[[], bool]) -> None:
    assert any(condition() for _ in range(600))


@pytest.mark.parametrize("name", ENDLESS)
def test_ctrl_c_stops_the_work(name: str) -> None:
    """The signal comes from a Python thread, which runs only if the call releases the GIL."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            ENDLESS[name]()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    wait_until(lambda: not is_computing())
    assert pm.perm(np.ones((20, 20), int), method="glynn") == 2432902008176640000


FORKED = """
import multiprocessing, numpy, permatrix
a = numpy.random.default_rng(0).standard_normal((18, 18))
expected = permatrix.perm(a)
with multiprocessing.get_context("fork").Pool(2) as children:
    print(children.map_async(permatrix.perm, [a] * 4).get(timeout=120).count(expected))
"""


def test_a_forked_child_gets_threads_of_its_own() -> None:
    """In a process of its own, since other tests load JAX, which a fork can deadlock."""
    assert printed_by(FORKED) == "4\n"


def test_threads_share_the_module_and_the_bits() -> None:
    a = gaussian(18, 18)
    with ThreadPoolExecutor(4) as threads:
        values = threads.map(lambda count: pm.perm(a, threads=count), [1, 2, 3, 4, 5, 6] * 2)
    assert set(values) == {pm.perm(a)}


BESIDE_AN_ENDLESS_CALL = """
import math, os, sys, threading, time, numpy, permatrix
options = dict(threads=eval(sys.argv[1]), time_limit=math.inf)
a = numpy.random.default_rng(0).random((50, 50))
endless = dict(options, checkpoint="started")
threading.Thread(target=permatrix.perm, args=[a], kwargs=endless).start()
while not os.path.exists("started"):
    time.sleep(0.01)
print(permatrix.perm([[1, 2], [3, 4]], **options), flush=True)
os._exit(0)
"""


def printed_by(script: str, *arguments: object, folder: Path | None = None) -> str:
    command = [sys.executable, "-c", script, *map(str, arguments)]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.check_output(command, cwd=folder, env=environment, text=True, timeout=300)


@pytest.mark.parametrize("threads", [1, None])
def test_a_call_does_not_wait_for_another(threads: int | None, tmp_path: Path) -> None:
    assert printed_by(BESIDE_AN_ENDLESS_CALL, threads, folder=tmp_path) == "10\n"


IN_LITTLE_SPACE = """
import resource, sys, numpy, permatrix
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 600 * 2**20,) * 2)
ballast = numpy.empty(200 * 2**20, numpy.uint8)
roads = numpy.random.default_rng(0).integers(1, 99, (29, 29))
print(permatrix.tsp(roads[:23, :23], threads=int(sys.argv[1])).length)
print(permatrix._native.default_memory_limit() < 400 * 2**20)
for memory in (None, 1e12):
    try:
        permatrix.tsp(roads, memory=memory, threads=1)
    except MemoryError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("threads", [16, 4000])
def test_a_limited_address_space(threads: int) -> None:
    length, fits, default, too_high = printed_by(IN_LITTLE_SPACE, threads).splitlines()
    roads = np.random.default_rng(0).integers(1, 99, (29, 29))
    assert (int(length), fits) == (pm.tsp(roads[:23, :23]).length, "True")
    assert "ulimit restricts" in default and "lower that" in too_high


KILLED_RUN = """
import pathlib, numpy, permatrix
permatrix.perm(numpy.load("a.npy"), checkpoint="run", threads=1)
pathlib.Path("finished").touch()
"""


def is_killed_midway(a: NDArray[Any], folder: Path) -> bool:
    """Runs `a` in a child, and kills that once it has saved."""
    folder.mkdir()
    np.save(folder / "a.npy", a)
    with subprocess.Popen([sys.executable, "-c", KILLED_RUN], cwd=folder) as child:
        while not (folder / "run").exists():
            assert not child.poll()
            time.sleep(0.02)
        time.sleep(0.1)
        child.kill()
    return not (folder / "finished").exists()


def test_a_killed_run_resumes_from_its_checkpoint(tmp_path: Path) -> None:
    n = next(n for n in range(25, 40) if is_killed_midway(gaussian(n, n), tmp_path / str(n)))
    a, checkpoint = gaussian(n, n), tmp_path / str(n) / "run"
    assert pm.perm(a, checkpoint=checkpoint) == pm.perm(a)
    with pytest.raises(ValueError, match="another input"):
        pm.perm(2 * a, checkpoint=checkpoint)
    with pytest.raises(OSError, match="missing"):
        pm.perm(a[:18, :18], checkpoint=tmp_path / "missing" / "checkpoint")


def test_the_environment_caps_the_vector_level():
    def run(cap):
        program = (
            "import permatrix as pm, numpy as np; a = np.arange(144).reshape(12, 12) % 7\n"
            "print(pm.perm(a), pm.plan(pm.perm, a))"
        )
        return subprocess.run(
            [sys.executable, "-c", program],
            env=os.environ | {"PERMATRIX_SIMD": cap},
            capture_output=True,
            text=True,
            check=False,
        )

    narrow = run("sse2").stdout
    assert int(narrow.split()[0]) == pm.perm(np.arange(144).reshape(12, 12) % 7, method="ryser")
    assert "with sse2" in narrow or "with neon" in narrow
    assert 'ValueError: PERMATRIX_SIMD: unknown vector level "avx"' in run("avx").stderr
