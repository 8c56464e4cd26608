"""Times piquasso's permanent with multiplicities.

Standard input holds the row multiplicities, the column multiplicities, and then each distinct row
as real and imaginary parts in turn. Standard output gets the seconds and the two parts of the
value.
"""

import sys
import time

import numpy as np
from piquasso._math.permanent import permanent  # type: ignore[import-untyped,unused-ignore]

BUDGET_SECONDS = 1.0


def main() -> None:
    lines = [line.split() for line in sys.stdin]
    rows, columns = (np.array(line, dtype=np.int32) for line in lines[:2])
    matrix = np.array(lines[2:], dtype=np.float64).view(np.complex128)
    value = permanent(matrix, rows, columns)
    times: list[float] = []
    while sum(times) < BUDGET_SECONDS:
        start = time.perf_counter()
        permanent(matrix, rows, columns)
        times.append(time.perf_counter() - start)
    print(min(times), float(value.real), float(value.imag))


if __name__ == "__main__":
    main()
