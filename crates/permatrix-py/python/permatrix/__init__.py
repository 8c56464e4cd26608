"""Exact, fast permanents and their relatives.

>>> import permatrix
>>> permatrix.perm([[1, 2], [3, 4]])
10

Indices count from 0. Long calls use all cores, release the GIL and stop on Ctrl-C. Bad input raises
`ValueError` or `TypeError`. Work that is estimated to exceed a limit raises `TimeoutError` or
`MemoryError` before it starts.
"""

import importlib as _importlib
import typing as _typing

from permatrix import _native, _settings
from permatrix._approximate import Approximation, BoundedEstimate, approximate, approximate_perm
from permatrix._bosons import (
    BosonDistribution,
    boson_amplitude,
    boson_distribution,
    boson_probability,
    boson_sample,
)
from permatrix._derived import (
    Matching,
    best_matching,
    leading_permanents,
    marginals,
    rook_polynomial,
    sample,
    sub_permanents,
)
from permatrix._fitting import boson_gradient
from permatrix._graphs import TreeDecomposition, tree_decomposition
from permatrix._hafnians import hafnian_minors, matching_polynomial
from permatrix._minors import gradient, minors
from permatrix._native import hafnian, perm
from permatrix._noise import Noise
from permatrix._numbers import ExactComplex
from permatrix._permanents import (
    det,
    hafnian_from_factor,
    hyperdet,
    mixed_discriminant,
    perm_from_factors,
    tensor_perm,
)
from permatrix._results import AccuracyWarning, Answer
from permatrix._scaled import Scaled
from permatrix._settings import Limits, Options, ResultOptions, SumOptions, plan
from permatrix._shards import combine
from permatrix._sweeps import Tour, order_statistics, tsp
from permatrix._symbolic import Certified, SymbolicMatrix, deg_det, nc_rank, verify
from permatrix._zonotopes import mixed_volume

__version__: str = _native.VERSION

__all__ = [
    "AccuracyWarning",
    "Answer",
    "Approximation",
    "BosonDistribution",
    "BoundedEstimate",
    "Certified",
    "ExactComplex",
    "Limits",
    "Matching",
    "Noise",
    "Options",
    "ResultOptions",
    "Scaled",
    "SumOptions",
    "SymbolicMatrix",
    "Tour",
    "TreeDecomposition",
    "approximate",
    "approximate_perm",
    "best_matching",
    "boson_amplitude",
    "boson_distribution",
    "boson_gradient",
    "boson_probability",
    "boson_sample",
    "combine",
    "deg_det",
    "det",
    "gradient",
    "hafnian",
    "hafnian_from_factor",
    "hafnian_minors",
    "hyperdet",
    "leading_permanents",
    "marginals",
    "matching_polynomial",
    "minors",
    "mixed_discriminant",
    "mixed_volume",
    "nc_rank",
    "order_statistics",
    "perm",
    "perm_from_factors",
    "plan",
    "rook_polynomial",
    "sample",
    "sub_permanents",
    "tensor_perm",
    "tree_decomposition",
    "tsp",
    "verify",
]

# Pickles and tracebacks then name the public path, which outlives the private layout.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
    elif _name not in ("hafnian", "perm"):
        _settings.name_options(globals()[_name])

if _typing.TYPE_CHECKING:
    from permatrix import einsum as einsum
else:

    def __getattr__(name: str) -> object:
        """Imports `einsum` on first use, since it loads opt_einsum."""
        if name == "einsum":
            return _importlib.import_module("permatrix.einsum")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
