"""The steps of `python -m tools.train_estimator`."""
