"""Shows how far long work has come. The extension makes one `Progress` for each such call."""

import sys
import time
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

# Shorter work gets no bar.
_DELAY_SECONDS = 1.0
_FORMAT = "permatrix {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


class Progress:
    """Follows the option `progress`: a function gets each share, and True allows a bar."""

    def __init__(self, option: bool | Callable[[float], object]) -> None:
        self._option = option
        self._due = time.monotonic() + _DELAY_SECONDS
        self._bar: Any = None

    def show(self, share: float) -> None:
        if callable(self._option):
            self._option(share)
        elif self._bar is not None:
            self._bar.update(share - self._bar.n)
        elif self._option and time.monotonic() >= self._due:
            self._option = False
            if _is_watched() and find_spec("tqdm"):
                from tqdm.auto import tqdm

                self._bar = tqdm(
                    total=1, initial=share, miniters=0, leave=False, bar_format=_FORMAT
                )

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _is_watched() -> bool:
    """Whether this is a notebook or a terminal. A log file would only fill up with bars."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
