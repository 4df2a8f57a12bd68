"""Estimate whole libraries, on every core."""
