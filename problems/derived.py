"""For costs with `delta="derive"`: helpers to write them, and parts that aim at their terms."""

from .spaces.derived.focus import Focused, Terms
from .spaces.derived.helpers import distinct, fold, inverse

__all__ = ["Focused", "Terms", "distinct", "fold", "inverse"]
