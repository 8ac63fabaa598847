"""For costs with `delta="derive"`: helpers to write them, parts that aim at their terms, and their form."""

from .spaces.derived.focus import Focused, Terms
from .spaces.derived.form import Form, form_of
from .spaces.derived.helpers import distinct, fold, inverse

__all__ = ["Focused", "Form", "Terms", "distinct", "fold", "form_of", "inverse"]
