"""A griffe extension: gives each part in the API pages the signature that `@part` makes when it runs."""

import inspect
import re

import griffe

import vales.instantiations  # noqa: F401  it defines the parts
from vales.template.parts import PARTS
from vales.template.printing import source


class Signatures(griffe.Extension):
    def on_class_members(self, *, cls: griffe.Class, **_: object) -> None:
        if cls.path in PARTS and "__init__" not in cls.members:
            parameters = map(_described, inspect.signature(PARTS[cls.path].__init__).parameters.values())
            cls.set_member("__init__", griffe.Function("__init__", parameters=griffe.Parameters(*parameters)))


def _described(parameter: inspect.Parameter) -> griffe.Parameter:
    default = None if parameter.default is parameter.empty else source(parameter.default)
    kind = griffe.ParameterKind[parameter.kind.name.lower()]
    annotation = re.sub(r"(\w+\.)+|'", "", inspect.formatannotation(parameter.annotation))
    return griffe.Parameter(parameter.name, annotation=annotation, kind=kind, default=default)
