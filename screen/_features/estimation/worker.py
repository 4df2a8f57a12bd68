"""A child process that estimates batches of SMILES over its standard streams."""

import os
import pickle

from screen._substances.estimator.batches import estimate_batch


def serve() -> None:
    """Answer batches until the parent closes the pipe."""
    # Whatever a library prints from now on must not get among the answers.
    with open(0, "rb") as questions, open(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        while questions.peek(1):
            pickle.dump(estimate_batch(pickle.load(questions)), answers)
            answers.flush()
