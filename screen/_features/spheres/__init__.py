"""Fit a Hansen solubility sphere to solvent tests."""

from screen._features.spheres.fit import SphereFit, fit_sphere, fit_with_tests

__all__ = ["SphereFit", "fit_sphere", "fit_with_tests"]
