"""A MkDocs hook: lays the four root folders out as the package `vales`, for mkdocstrings to read."""

import shutil
from pathlib import Path

from mkdocs.plugins import event_priority

ROOT = Path(__file__).parent.parent


@event_priority(100)  # mkdocstrings passes over a path that does not exist yet
def on_config(_: object) -> None:
    package = ROOT / "build" / "api" / "vales"
    shutil.rmtree(package, ignore_errors=True)
    for name in ("template", "problems", "instantiations", "workbench"):
        shutil.copytree(ROOT / name, package / name, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "__init__.py").touch()
