"""The memory limit covers the reading of the input."""

import sys

import networkx as nx
import numpy as np
import pytest
from oracle import gaussian
from scipy import sparse
from test_process import printed_by

import permatrix as pm

PEAKS = """
import networkx as nx, numpy as np, permatrix as pm, scipy.sparse

def kibibytes(field):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if field in line)

ones, eye = 1 - np.eye(2000), np.eye(3000)
rows, stored, clique = [[1.0] * 2000] * 2000, scipy.sparse.csr_array(ones), nx.complete_graph(600)
two, small = [1, 1] + [0] * 2998, ones[:1000, :1000].astype(np.float32)
pm.perm(np.ones((20, 20)), memory=1e8)
for call in [
    lambda: pm.perm(ones, memory=1e8),
    lambda: pm.perm(ones.T, memory=3e7),
    lambda: pm.perm(ones[None], memory=1e8),
    lambda: pm.perm(small, memory=3e7),
    lambda: pm.perm(rows, memory=3e7),
    lambda: pm.perm(stored, memory=3e7),
    lambda: pm.hafnian(small, memory=3e7),
    lambda: pm.hafnian(clique, memory=3e7),
    lambda: pm.marginals(ones, memory=3e7),
    lambda: pm.tsp(ones, memory=3e7),
    lambda: pm.perm(eye, memory=3e7),
    lambda: pm.boson_sample(eye, two, 5, memory=1e7).sum(),
    lambda: pm.boson_amplitude(eye, two, two, memory=1e7),
    lambda: pm.boson_sample(np.full((1, 3000), 6e-4), [1] * 3000, 1, memory=3e7),
]:
    open("/proc/self/clear_refs", "w").write("5")
    before = kibibytes("VmRSS")
    try:
        outcome = call()
    except MemoryError as error:
        outcome = error.limit
    print(outcome, (kibibytes("VmHWM") - before) * 1024)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_peak_stays_within_the_limit() -> None:
    outcomes, peaks = np.loadtxt(printed_by(PEAKS).splitlines()).T
    assert outcomes.tolist() == [1e8, 3e7, 1e8, *[3e7] * 7, 1, 10, 1, 3e7]
    assert (peaks < [1e8, 3e7, 1e8, *[3e7] * 8, 1e7, 1e7, 3e7]).all(), peaks


@pytest.mark.parametrize("dtype", [bool, np.uint64, np.float32, complex])
def test_a_large_array_of_few_nonzeros_stays_dense_to_the_caller(dtype) -> None:
    band = nx.to_numpy_array(nx.cycle_graph(500)).astype(dtype)
    assert pm.perm(band.T, memory=3e7) == pm.hafnian(band, memory=3e7) ** 2 == pytest.approx(4)
    assert np.array_equal(pm.gradient(band, memory=3e7), pm.gradient(band))
    assert sparse.issparse(pm.gradient(sparse.csr_array(band.real * 1.0), memory=3e7))


def test_a_bad_entry_of_a_large_array_is_named_by_its_place() -> None:
    a = np.eye(500)
    a[400, 3] = np.nan
    with pytest.raises(ValueError, match=r"\[400, 3\]"):
        pm.perm(a, memory=3e7)


def test_what_is_never_a_large_matrix_needs_no_room_for_one() -> None:
    a, once = gaussian(1100, 1100), [1] * 3 + [0] * 1097
    assert pm.perm(a, once, once, memory=1e7) == pm.perm(a[:3, :3])
    stack = gaussian(3000, 10, 10).real
    assert np.array_equal(pm.perm(stack, memory=3e7), pm.perm(stack))
