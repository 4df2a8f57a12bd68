"""Cells to numbers, flags and known substances."""
