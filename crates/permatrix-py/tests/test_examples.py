"""The examples in the docstrings and in the manual, and the stubs."""

import doctest
import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import permatrix

PACKAGE = Path(__file__).parents[1]
PAGES = [
    "gradients",
    "approximate",
    "contraction",
    "experiments",
    "graphs",
    "low-rank",
    "photonics",
    "python",
]
MANUAL = ["README", *(f"docs/{page}" for page in PAGES)]
PUBLIC = {name: getattr(permatrix, name) for name in permatrix.__all__}


def run(text: str, name: str, names: dict[str, Any]) -> int:
    examples = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.failed == 0
    return outcome.attempted


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring(name: str) -> None:
    examples = run(PUBLIC[name].__doc__, name, {"np": np, **PUBLIC})
    assert examples > 0 or isinstance(PUBLIC[name], type)


@pytest.mark.parametrize("page", ["README.md", *(f"../../{name}.md" for name in MANUAL)])
def test_manual(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", (PACKAGE / page).read_text("utf-8"), re.DOTALL)
    assert run("\n".join(blocks), page, {}) > 0


def test_manual_names_everything() -> None:
    manual = (PACKAGE / "../../docs/python.md").read_text("utf-8")
    names = [*PUBLIC, *permatrix.SumOptions.__optional_keys__]
    assert [name for name in names if not re.search(rf"`{name}\b", manual)] == []
