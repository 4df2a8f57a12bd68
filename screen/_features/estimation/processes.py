"""Spread batches over child processes, since RDKit holds the GIL.

The children are new interpreters that import only `worker`. With multiprocessing they would either be forked, which
hangs Polars, or spawned, which runs the user's script again unless it has a `__main__` guard.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from queue import SimpleQueue

from screen._runtime.errors import ScreenError
from screen._substances.estimator.batches import Estimates, Estimator, estimate_batch

_PROGRAM = "from screen._features.estimation.worker import serve; serve()"
_ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")


@contextmanager
def estimator(processes: int) -> Iterator[Estimator]:
    """A function that this many threads may call at once. With one, it works in this process."""
    if processes == 1:
        yield estimate_batch
        return
    idle: SimpleQueue[Estimator] = SimpleQueue()

    def ask_an_idle_child(smiles: Sequence[str | None]) -> Estimates:
        child = idle.get()
        try:
            return child(smiles)
        finally:
            idle.put(child)

    with ExitStack() as children:
        for _ in range(processes):
            idle.put(children.enter_context(_child()))
        yield ask_an_idle_child


@contextmanager
def _child() -> Iterator[Estimator]:
    environment = os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    with tempfile.TemporaryFile() as messages:
        # Its own session keeps Ctrl-C for the parent. If the parent dies, the closed pipe ends the child.
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=messages,
            env=environment,
            start_new_session=True,
        )
        questions, answers = process.stdin, process.stdout
        assert questions is not None and answers is not None

        def ask(smiles: Sequence[str | None]) -> Estimates:
            try:
                pickle.dump(smiles, questions)
                questions.flush()
                return pickle.load(answers)
            except (OSError, EOFError, pickle.UnpicklingError):
                messages.seek(0)
                last_words = messages.read().decode(errors="replace").strip().rpartition("\n")[2]
                cause = last_words or "it was killed or it crashed"
                raise ScreenError(f"A worker process stopped: {cause}. Try again with --threads 1.") from None

        try:
            yield ask
        finally:
            process.kill()
            process.wait()
            answers.close()
            with suppress(BrokenPipeError):  # a question may be left half written
                questions.close()
