"""The crossovers of tours: `distance_preserving`, `partition` and `edge_assembly`.

The last takes `alternating` cycles from the parents, and joins the subtours in a `patchwork`.
"""
