"""The steps of `python -m tools.build_libraries`."""
