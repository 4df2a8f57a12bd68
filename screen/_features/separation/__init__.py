"""Liquids that dissolve some solids and spare others, and washes that separate a mixed stream."""

from screen._features.separation.separating import selective

__all__ = ["selective"]
