"""The verdicts against a laboratory's own results."""

from screen._features.scoring.scores import score_tests

__all__ = ["score_tests"]
