"""Sizes, and one way to time a contender and record what the report needs."""

from collections.abc import Callable
from typing import Any

import pytest

_TINY_SHRINK = 50


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--tiny", action="store_true", help="run everything once, at a size that measures nothing")


@pytest.fixture(scope="session")
def tiny(request: pytest.FixtureRequest) -> bool:
    return bool(request.config.getoption("--tiny"))


@pytest.fixture(scope="session")
def sized(tiny: bool) -> Callable[[int], int]:
    return lambda rows: max(20, rows // _TINY_SHRINK) if tiny else rows


@pytest.fixture
def measure(benchmark: Any, tiny: bool) -> Callable[..., dict[str, Any]]:
    """Warm up, then time repeated calls. Returns the record, to which more may be added."""

    def run(work: str, who: str, call: Callable[[], Any], rounds: int = 5, before: Any = None) -> dict[str, Any]:
        def dropped() -> None:
            call()

        benchmark.group = work
        benchmark.extra_info.update(work=work, who=who)
        if not tiny:
            if before is not None:
                before()
            call()
        benchmark.pedantic(dropped, setup=before, rounds=1 if tiny else rounds)
        record: dict[str, Any] = benchmark.extra_info
        return record

    return run
