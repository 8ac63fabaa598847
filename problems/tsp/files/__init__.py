"""Instances and tours in files. `formats` chooses between `tsplib` and `tables`."""
