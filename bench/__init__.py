"""Benchmarks. `python -m bench` runs the suite and rewrites the figures in docs/performance.md."""
