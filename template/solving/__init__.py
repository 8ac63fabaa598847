"""`solve` and `resume` are the `entry`; an `attempt` joins the runtime, the workers and the checkpoints.

`fronts` adds to a result what several objectives need.
"""
