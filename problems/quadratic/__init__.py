"""What Max-Cut and QUBO share.

It has the `instance`, its `solution`, a `crossover`, and `frustration` as features.
"""
