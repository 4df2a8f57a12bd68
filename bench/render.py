"""Turn the suite's results into the tables and the chart of docs/performance.md."""

import os
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from bench.races import LIMIT, OURS, RACES
from bench.test_commands import BASELINE, JOB_TARGET, JOBS, SCRIPT, STREAMS
from bench.test_models import TWIN
from bench.test_questions import PLAIN, QUESTIONS, SHAPE
from bench.test_races import DASK, ONE_THREAD, TENFOLD
from screen._models.registry import MODEL_NAMES

Results = dict[tuple[str, str], dict[str, Any]]

_PACKAGES = ("numba", "numpy", "polars", "pyarrow", "scipy", "faiss-cpu", "distributed")
_RACE_HEADER = ("Work", "Solids × liquids", OURS, "Fastest peer", "Its time", "Ratio", "Target")
_JOB_TITLE = "3 nearest per solid, Parquet to Parquet, whole process"


def collected(report: dict[str, Any]) -> Results:
    records = [run["extra_info"] | {"time": run["stats"]["median"]} for run in report["benchmarks"]]
    return {(record["work"], record["who"]): record for record in records}


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _seconds(time: float) -> str:
    return f"{time * 1000:.3g} ms" if time < 0.9995 else f"{time:.3g} s"


def _shape(shape: Sequence[int]) -> str:
    return f"{shape[0]:,} × {shape[1]:,}"


def _verdict(target: str, met: bool) -> str:
    return target if met else f"{target}, **missed**"


def _best_peer(results: Results, name: str) -> tuple[dict[str, Any], float]:
    peer = min((results[name, who] for who in RACES[name].peers if who != LIMIT), key=lambda result: result["time"])
    return peer, peer["time"] / results[name, OURS]["time"]


def _race_row(title: str, shape: Sequence[int], ours: float, peer: dict[str, Any], target: float | None) -> list[str]:
    ratio = peer["time"] / ours
    met = _verdict(f"{target}×", ratio >= target) if target else ""
    return [title, _shape(shape), _seconds(ours), peer["who"], _seconds(peer["time"]), f"**{ratio:.1f}×**", met]


def _race_rows(results: Results, targets: dict[str, float | None]) -> list[list[str]]:
    return [
        _race_row(
            RACES[name].title, RACES[name].shape, results[name, OURS]["time"], _best_peer(results, name)[0], target
        )
        for name, target in targets.items()
    ]


def _races(results: Results) -> str:
    rows = _race_rows(results, {name: race.target for name, race in RACES.items()})
    for name, shape in JOBS.items():
        rows.append(_race_row(_JOB_TITLE, shape, results[name, OURS]["time"], results[name, SCRIPT], JOB_TARGET))
    matrix, dataset = results["matrix", OURS], results["dataset", OURS]
    pairs = RACES["matrix"].shape[0] * RACES["matrix"].shape[1] / 1e6
    size = dataset["bytes"] / results["dataset", "Polars sink, default"]["bytes"]
    return (
        f"{_table(_RACE_HEADER, rows)}\n\n"
        f"- `matrix` is bound by memory. It computes {pairs / matrix['time']:,.0f} M pairs/s, which is "
        f"**{results['matrix', LIMIT]['time'] / matrix['time']:.0%} of the limit**: the rate of only filling the same "
        "arrays. A first call, on memory fresh from the system, "
        f"takes {_seconds(results['matrix', 'first call']['time'])}.\n"
        f"- The dataset is written at {pairs / dataset['time']:,.0f} M pairs/s and takes "
        f"{dataset['bytes'] / pairs / 1e6:.1f} bytes a pair: {size:.2f} times the size of Polars' default "
        f"({_verdict('target 1.2', size <= 1.2)})."
    )


def _avx2(results: Results) -> str:
    return _table(
        _RACE_HEADER, _race_rows(results, {n: race.avx2_target for n, race in RACES.items() if race.avx2_target})
    )


def _questions(results: Results) -> str:
    rows = []
    for name, question in QUESTIONS.items():
        plain = results[name, PLAIN]["time"]
        rows.append([f"**{name}**", _seconds(plain), "", ""])
        for variant, most in question.targets.items():
            time = results[name, variant]["time"]
            limit = _verdict(f"{most}×", time <= most * plain)
            rows.append([f"… {question.varied} `{variant}`", _seconds(time), f"{time / plain:.1f}×", limit])
    return _table([f"{_shape(SHAPE)}, default columns", "Time", "Against the plain one", "At most"], rows)


def _scaling(results: Results) -> str:
    rows = []
    for name, race in RACES.items():
        ours, single, tenfold = (results[name, who]["time"] for who in (OURS, ONE_THREAD, TENFOLD))
        rows.append(
            [
                race.title,
                _seconds(single),
                f"{single / ours:.1f}×",
                _shape(race.tenfold),
                _seconds(tenfold),
                f"{tenfold / ours:.1f}×",
            ]
        )
    threads, dask = (results["dataset", who]["time"] for who in (TENFOLD, DASK))
    return (
        f"{_table(['Work', 'One thread', 'Gain from all cores', 'Ten times the size', 'Time', 'Growth'], rows)}\n\n"
        f"On a running local Dask cluster with a worker process a core, the larger dataset takes {_seconds(dask)}: "
        f"{dask / threads:.2f} times as long as on threads."
    )


def _streaming(results: Results) -> str:
    rows = []
    for name, (words, *shape, most) in STREAMS.items():
        record = results["streaming", name]
        command = " ".join(f'"{word}"' if " " in word else word for word in words)
        figures = [f"{record['rows']:,}", _seconds(record["time"]), f"{record['peak'] / 2**30:.2f} GiB"]
        rows.append([f"`{command}`", _shape(shape), *figures, _verdict(f"{most} GiB", record["peak"] < most * 2**30)])
    return _table(
        ["Command, Parquet to a dataset", "Solids × liquids", "Rows written", "Time", "Peak memory", "Limit"], rows
    )


def _models(results: Results) -> str:
    rows = []
    for model in MODEL_NAMES:
        ours, twin = (results[f"model {model}", who]["time"] for who in (OURS, TWIN))
        rows.append(
            [f"`{model}`", _seconds(ours), _seconds(twin), f"{twin / ours:.1f}×", _verdict("5×", twin >= 5 * ours)]
        )
    return _table(["Tension and angle, 2,000 × 10,000", OURS, TWIN, "Ratio", "Target"], rows)


def _start_up(results: Results) -> str:
    ours, bare = (results["start-up", who]["time"] for who in (OURS, BASELINE))
    first, index = (results["compiling", who]["time"] for who in ("first command", "with the index"))
    rows = [
        ["A script that imports Numba, Polars and PyArrow and calls a cached kernel", _seconds(bare), ""],
        [
            "The README's first command",
            f"{_seconds(ours)}, {ours / bare:.2f} times that",
            _verdict("1.5 times", ours <= 1.5 * bare),
        ],
        ["The same with nothing compiled yet", _seconds(first), _verdict("15 s", first < 15)],
        ["A `top` large enough for the index, with nothing compiled yet", _seconds(index), ""],
    ]
    return _table(["Process", "Time", "Limit"], rows)


def has_avx512(report: dict[str, Any]) -> bool:
    return "avx512f" in report["machine_info"]["cpu"].get("flags", ())


def markdown(report: dict[str, Any], avx2_report: dict[str, Any] | None) -> str:
    results, machine = collected(report), report["machine_info"]
    wide = ", AVX-512" if has_avx512(report) else ""
    hardware = (
        f"Measured on {os.cpu_count()} cores ({machine['cpu'].get('brand_raw', machine['machine'])}{wide}), "
        f"{machine['system']}, Python {machine['python_version']}, "
        f"{', '.join(f'{name} {version(name)}' for name in _PACKAGES)}."
    )
    sections = {
        "Against peers": f"![Speed against the fastest peer](images/performance.png)\n\n{_races(results)}",
        "With AVX2 only": avx2_report and _avx2(collected(avx2_report)),
        "Conditions and other models": _questions(results),
        "Threads, size and Dask": _scaling(results),
        "Streaming": _streaming(results),
        "Models": _models(results),
        "Start-up and compiling": _start_up(results),
    }
    return "\n\n".join([hardware, *(f"## {title}\n\n{text}" for title, text in sections.items() if text)])


def draw_chart(report: dict[str, Any], path: Path) -> None:
    results = collected(report)
    figure = Figure(figsize=(8.5, 3.4), layout="constrained")
    axes = figure.subplots()
    peers, ratios = zip(*(_best_peer(results, name) for name in RACES), strict=True)
    labels = [f"{race.title}\n{_shape(race.shape)}" for race in RACES.values()]
    bars = axes.barh(labels, ratios, color="#0072B2", height=0.6)
    axes.bar_label(
        bars, [f"{ratio:.1f}× {peer['who']}" for peer, ratio in zip(peers, ratios, strict=True)], padding=4, fontsize=9
    )
    axes.set(xlabel="Times as fast as the fastest peer", xlim=(0, 1.65 * max(ratios)))
    axes.tick_params(labelsize=9)
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=110)
