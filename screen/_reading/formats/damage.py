"""Turn a parser's failure on damaged bytes into a clear error."""

from collections.abc import Iterator
from contextlib import contextmanager

from screen._runtime.errors import ScreenError, first_line
from screen._substances.reading import Reading


@contextmanager
def refusing_damage(kind: str, reading: Reading) -> Iterator[None]:
    """Parsers fail on damaged bytes in many ways, Rust panics among them, which are not even Exceptions."""
    try:
        yield
    except (ScreenError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise reading.error(f"cannot be read as {kind} ({first_line(error)}). Save or copy it again.") from None
