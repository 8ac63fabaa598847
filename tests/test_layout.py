"""The project's structure: which folder may import which, and what is public."""

import ast
import importlib
import importlib.util
import tomllib

import pytest
from samples import ROOT

FOLDERS = ["template", "problems", "instantiations", "workbench"]
FILES = [path for folder in FOLDERS for path in sorted((ROOT / folder).rglob("*.py"))]


def package_of(path):
    return ".".join(["vales", *path.parent.relative_to(ROOT).parts])


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package_of(path))
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way_and_only_the_bridge_uses_numba():
    for path in FILES:
        allowed = FOLDERS[: FOLDERS.index(path.relative_to(ROOT).parts[0]) + 1]
        for top, *rest in (name.split(".") for name in imports(path)):
            assert top != "vales" or rest[0] in allowed, path
            assert top not in ("numba", "llvmlite") or path.parent.name == "bridge", path


def test_problems_and_instantiations_use_only_the_public_names_of_the_template():
    modules = [f"vales.template{name}" for name in ("", ".hooks", ".toolkit")]
    public = {f"{module}.{name}" for module in modules for name in importlib.import_module(module).__all__}
    for path in FILES:
        if path.relative_to(ROOT).parts[0] in ("problems", "instantiations"):
            assert {name for name in imports(path) if name.startswith("vales.template")} <= public, path


def test_declarations_have_no_loops():
    for path in {*(ROOT / "instantiations").rglob("*.py")} - {ROOT / "instantiations" / "naming.py"}:
        assert not any(
            isinstance(node, ast.For | ast.While) for node in ast.walk(ast.parse(path.read_text()))
        ), path


def test_every_package_is_in_the_wheel_and_every_module_imports():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert set(map(package_of, FILES)) == set(listed)
    for path in FILES:
        importlib.import_module(f"{package_of(path)}.{path.stem}".removesuffix(".__init__"))


@pytest.mark.parametrize(
    "name", ["template", "template.hooks", "template.testing", "instantiations", "problems", "workbench"]
)
def test_all_lists_names_that_exist(name):
    module = importlib.import_module(f"vales.{name}")
    for public in [module, *(getattr(module, item) for item in module.__all__ if name == "problems")]:
        assert all(hasattr(public, item) for item in public.__all__)
