"""For each city, the few others that a move may join it to.

The `lists` hold the nearest, those of all `quadrants`, or the `alpha`-nearest, which come from an `ascent`
over `spanning` trees.
"""
