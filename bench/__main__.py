"""Run the benchmark suite, and rewrite the measured part of docs/performance.md."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from bench.races import OURS, RACES
from bench.render import draw_chart, has_avx512, markdown

BEGIN, END = "<!-- measured: begin -->", "<!-- measured: end -->"


# Holds Numba, FAISS and its BLAS, NumPy and Arrow to what a processor without AVX-512 has.
_AVX2_ONLY = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx2,+avx,+fma,+bmi,+bmi2,+popcnt,+lzcnt,+f16c",
    "FAISS_OPT_LEVEL": "avx2",
    "FAISS_SIMD_LEVEL": "AVX2",
    "OPENBLAS_CORETYPE": "Haswell",
    "NPY_DISABLE_CPU_FEATURES": "X86_V4,AVX512_ICL,AVX512_SPR",
    "ARROW_USER_SIMD_LEVEL": "AVX2",
}


def _suite(arguments: list[str], **environment: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        results = Path(scratch, "results.json")
        options = [f"--benchmark-json={results}", "--benchmark-columns=median,min,max,rounds"]
        command = [sys.executable, "-m", "pytest", "-q", *arguments, *options]
        if status := subprocess.run(command, env=os.environ | environment, check=False).returncode:
            raise SystemExit(status)
        return dict(json.loads(results.read_bytes()))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("--tiny", action="store_true", help="only check that the suite runs; the docs stay as they are")
    tiny, bench = parser.parse_args().tiny, Path(__file__).parent
    report, narrow, docs = _suite([str(bench), *["--tiny"] * tiny]), None, bench.parent / "docs"
    if has_avx512(report):
        races = [(name, who) for name, race in RACES.items() if race.avx2_target for who in (OURS, *race.peers)]
        tests = [f"{bench / 'test_races.py'}::test_race[{name}-{who}]" for name, who in races]
        narrow = report if tiny else _suite(tests, **_AVX2_ONLY)
    measured = markdown(report, narrow)
    with tempfile.TemporaryDirectory() as scratch:
        draw_chart(report, Path(scratch if tiny else docs, "images", "performance.png"))
    if not tiny:
        page = (docs / "performance.md").read_text("utf-8")
        text = f"{page.partition(BEGIN)[0]}{BEGIN}\n{measured}\n{END}{page.partition(END)[2]}"
        (docs / "performance.md").write_text(text, "utf-8")
        print(measured)
    return 0


if __name__ == "__main__":
    sys.exit(main())
