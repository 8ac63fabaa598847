"""What a run with `history=True` leaves behind: the `tables`, and their `plots`."""

from .tables import History as History
