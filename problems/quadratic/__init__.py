"""What Max-Cut and QUBO share.

It has the `instance`, its `solution`, a `crossover`, flips in `lockstep`, and `frustration` as
features. `elimination` makes an instance of Max-Cut smaller.
"""
