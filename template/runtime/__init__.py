"""From a declaration to a program that can run.

`resolving` fills in the problem's defaults. `assembly` builds the run's own parts, with `inference` for what
they leave unsaid, `views` for Q and `forking` for several clusters. The `engine` runs the program to its
`stop`, perhaps under `checking`, and the outcome is a `result`.
"""
