"""Run the benchmark suite, and rewrite the measured part of docs/performance.md."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from bench.render import draw_chart, markdown

BEGIN, END = "<!-- measured: begin -->", "<!-- measured: end -->"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("--tiny", action="store_true", help="only check that the suite runs; the docs stay as they are")
    tiny, bench = parser.parse_args().tiny, Path(__file__).parent
    with tempfile.TemporaryDirectory() as scratch:
        results = Path(scratch, "results.json")
        options = [f"--benchmark-json={results}", "--benchmark-columns=median,min,max,rounds", *["--tiny"] * tiny]
        if status := subprocess.run([sys.executable, "-m", "pytest", "-q", bench, *options], check=False).returncode:
            return status
        report, docs = json.loads(results.read_bytes()), bench.parent / "docs"
        measured = markdown(report)
        draw_chart(report, Path(scratch if tiny else docs, "images", "performance.png"))
    if not tiny:
        page = (docs / "performance.md").read_text("utf-8")
        text = f"{page.partition(BEGIN)[0]}{BEGIN}\n{measured}\n{END}{page.partition(END)[2]}"
        (docs / "performance.md").write_text(text, "utf-8")
        print(measured)
    return 0


if __name__ == "__main__":
    sys.exit(main())
