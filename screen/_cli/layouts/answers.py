"""Deliver the answer to a question."""

from contextlib import AbstractContextManager

from screen._cli.display import emit, is_for_terminal
from screen._cli.footnotes import Footnotes, footnotes
from screen._cli.layouts.screens import Question, print_screen
from screen._features.questions.answers import Answer
from screen._models.phase import Role


def asking(output: str | None) -> AbstractContextManager[Footnotes]:
    return footnotes(is_for_terminal(output))


def deliver(found: Answer, output: str | None, notes: Footnotes, question: Question, *, is_exact: bool) -> None:
    if is_for_terminal(output):
        print_screen([found.located], found.ranking.screen, notes, is_exact=is_exact, question=question)
    elif output is None:
        emit(found.rows)
    else:
        from screen._features.jobs.description import describe_ranking

        emit(found.rows, output, description=describe_ranking(found.ranking))


def subject(found: Answer, role: Role) -> str:
    """The substance asked about, or the library of several, and the temperature."""
    screen = found.ranking.screen
    selection = screen.selections[role]
    is_named = selection.size == 1 and role in found.located and found.located.height
    return f"{found.located[role][0] if is_named else selection.stream.label} at {screen.physics.temperature:g} °C"
