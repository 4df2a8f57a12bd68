"""Sides as arrays, and the sets of pairs that are computed from them."""
