"""Fit a solid's surface parameters to measured contact angles."""
