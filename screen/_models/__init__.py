"""Models of the interface between a solid and a liquid.

A model prepares its terms once per substance, and leaves a few multiply-adds per pair.
"""
