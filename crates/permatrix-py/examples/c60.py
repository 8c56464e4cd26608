"""The permanent of the adjacency matrix of the C60 molecule, a truncated icosahedron."""

import numpy as np

import permatrix

GOLDEN = (1 + 5**0.5) / 2


def main() -> None:
    rectangle = [(0, y, z) for y in (-1, 1) for z in (-GOLDEN, GOLDEN)]
    corners = np.concatenate([np.roll(rectangle, shift, axis=1) for shift in range(3)])
    # Each edge of the icosahedron has length 2, and an atom a third of the way from either end.
    atoms = np.array(
        [(2 * a + b) / 3 for a in corners for b in corners if np.isclose(np.linalg.norm(a - b), 2)]
    )
    bonds = np.isclose(np.linalg.norm(atoms[:, None] - atoms, axis=2), 2 / 3)
    print(permatrix.perm(bonds))


if __name__ == "__main__":
    main()
