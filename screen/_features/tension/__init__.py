"""Tensions of single substances against air, and the analysis of measured interfacial tensions."""
