"""Times other libraries on request.

A request is a line `ROUTINE KIND ROWS COLUMNS ENTRY...`, with a complex entry as two numbers. The
reply is a line with the best time in seconds and the result, or the first of several results.
The request `versions` is answered with the versions of the libraries.
"""

import ctypes
import importlib
import importlib.metadata
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]
Routine = Callable[[Matrix], Any]

PACKAGES = ["exqalibur", "piquasso", "qc-permanent", "thewalrus", "python-flint"]
BUDGET_SECONDS = 0.4


def flint_routine() -> Routine:
    """FLINT's threaded permanent, which python-flint ships but does not wrap."""
    package = Path(str(importlib.import_module("flint").__file__)).parent
    folders = [package.parent / "python_flint.libs", package / ".dylibs"]
    library = ctypes.CDLL(str(next(p for f in folders for p in f.glob("libflint*"))))
    library.fmpz_mat_entry.restype = ctypes.c_void_p
    library.flint_set_num_threads(os.cpu_count())
    word = ctypes.c_long

    def permanent(entries: Matrix) -> int:
        # Room to spare for an fmpz_mat_struct, which has four words.
        matrix, result = (word * 8)(), word(0)
        library.fmpz_mat_init(matrix, word(len(entries)), word(len(entries)))
        for (i, j), entry in np.ndenumerate(entries):
            slot = ctypes.c_void_p(library.fmpz_mat_entry(matrix, word(i), word(j)))
            library.fmpz_set_si(slot, word(int(entry)))
        if not library.fmpz_mat_permanent(ctypes.byref(result), matrix):
            raise RuntimeError("FLINT declined the matrix")
        digits = ctypes.create_string_buffer(library.fmpz_sizeinbase(ctypes.byref(result), 10) + 2)
        library.fmpz_get_str(digits, 10, ctypes.byref(result))
        library.fmpz_clear(ctypes.byref(result))
        library.fmpz_mat_clear(matrix)
        return int(digits.value)

    return permanent


def routines() -> dict[str, Routine]:
    """Each library's ways to a permanent, with its default number of threads."""
    exqalibur = importlib.import_module("exqalibur")
    piquasso = importlib.import_module("piquasso._math.permanent")
    qc_permanent = importlib.import_module("permanent")
    thewalrus = importlib.import_module("thewalrus")

    def by_exqalibur(method: str) -> Routine:
        return lambda a: (
            exqalibur.permanent_cx(a, method)
            if np.iscomplexobj(a)
            else exqalibur.permanent_fl(a, method)
        )

    def by_piquasso(a: Matrix) -> Any:
        once = np.ones(len(a), np.int32)
        return piquasso.permanent(a.astype(np.complex128), once, once)

    return {
        "exqalibur/glynn": by_exqalibur("glynn"),
        "exqalibur/ryser": by_exqalibur("ryser"),
        "exqalibur/sub": exqalibur.sub_permanents_cx,
        "piquasso/glynn": by_piquasso,
        "qc-permanent/glynn": qc_permanent.glynn,
        "qc-permanent/opt": qc_permanent.opt,
        "thewalrus/glynn": lambda a: thewalrus.perm(a, method="bbfg"),
        "thewalrus/ryser": lambda a: thewalrus.perm(a, method="ryser"),
        "flint": flint_routine(),
    }


def parse(kind: str, rows: int, columns: int, words: list[str]) -> Matrix:
    numbers = np.array([float(word) for word in words])
    entries = numbers.view(np.complex128) if kind == "complex" else numbers
    return entries.reshape(rows, columns)


def measure(routine: Routine, matrix: Matrix) -> tuple[float, Any]:
    """The fastest run within the budget, after a small one that compiles what needs it."""
    rows, columns = matrix.shape
    routine(matrix[: 8 + rows - columns, :8].copy())
    best, start = float("inf"), time.perf_counter()
    while True:
        before = time.perf_counter()
        result = routine(matrix)
        after = time.perf_counter()
        best = min(best, after - before)
        if after - start > BUDGET_SECONDS:
            return best, result


def main() -> None:
    known = routines()
    for line in sys.stdin:
        if line.strip() == "versions":
            versions = (f"{name} {importlib.metadata.version(name)}" for name in PACKAGES)
            print(", ".join(versions), flush=True)
            continue
        name, kind, rows, columns, *words = line.split()
        seconds, result = measure(known[name], parse(kind, int(rows), int(columns), words))
        if kind == "integer":
            print(seconds, result, flush=True)
        else:
            first = complex(np.ravel(result)[0])
            print(seconds, first.real, first.imag, flush=True)


if __name__ == "__main__":
    main()
