"""Threads, signals and forks. The time-outs only end a test that would otherwise hang."""

import multiprocessing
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


# Each would take hours.
ENDLESS: dict[str, Callable[[], object]] = {
    "perm": lambda: pm.perm(gaussian(50, 50), time_limit=np.inf),
    "sub_permanents": lambda: pm.sub_permanents(gaussian(46, 45), time_limit=np.inf),
    "executor": perm_on_a_thread,
    "treedec": lambda: pm.tree_decomposition(networkx.gnm_random_graph(300, 1500, 0), time=1e4),
}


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
    # This would queue behind any work that still held the pool.
    assert pm.perm(np.ones((20, 20), int), method="glynn") == 2432902008176640000


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_gets_threads_of_its_own() -> None:
    a = gaussian(18, 18)
    expected = pm.perm(a)
    with multiprocessing.get_context("fork").Pool(2) as children:
        assert children.map_async(pm.perm, [a] * 4).get(timeout=120) == [expected] * 4


def test_threads_share_the_module_and_the_bits() -> None:
    a = gaussian(18, 18)
    with ThreadPoolExecutor(4) as threads:
        values = threads.map(lambda count: pm.perm(a, threads=count), [1, 2, 3, 4, 5, 6] * 2)
    assert set(values) == {pm.perm(a)}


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
