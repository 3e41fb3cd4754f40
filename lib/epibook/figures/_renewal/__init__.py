"""Figures of the renewal model. `name` is a function from a region to its label."""
