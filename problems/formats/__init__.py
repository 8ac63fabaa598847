"""File formats, with no problem in them. Each module builds on those before it.

`workbooks` and `text` turn a file into text, and `sheets` parts text into cells. `tables` says which column
is which, and `matrices` finds a square of numbers. `graphs` reads the `Graph` of `graph` from any of
`metis`, `coordinates` and `edge_lists`. `clauses` reads CNF and WCNF.
"""
