"""Recompute the papers' printed results, and measure each model against experiment, through the public functions."""
