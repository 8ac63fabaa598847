import functools
import sys

import pytest

from vales import template
from vales.workbench.experiments import executing


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.fixture
def _interpreted(monkeypatch):
    monkeypatch.setattr(executing, "solve", functools.partial(template.solve, compiled=False))
