"""Ways to change routes: `exchanges` are single moves, and `removals` pair with `insertion`."""
