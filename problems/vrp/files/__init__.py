"""Instances and solutions in files. `formats` chooses between `vrplib` and `tables`."""
