"""Blends of two or three liquids: on a grid, from recipes, or the nearest to each solid."""

from screen._features.blends.blending import blend

__all__ = ["blend"]
