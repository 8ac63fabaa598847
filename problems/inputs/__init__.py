"""Checks on the `arrays` and `graphs` that users pass in, and the taming of `huge` entries."""
