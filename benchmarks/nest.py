#!/usr/bin/env python3
"""Measure the nest packer on a folder of requests, through the `bench_nest` example.

table    each request's density, length and sheets, the seconds taken and the memory
sparrow  the density beside sparrow's, on one thread each (pip install spyrrow)
threads  the work done on two threads over that on one
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import mean
from typing import Any

Json = dict[str, Any]
ANY_EFFORT = 2**63


def packd(args: argparse.Namespace, path: Path, threads: int, seed: int) -> Json:
    """The result, with the seconds and megabytes that it took."""
    limits = [args.seconds, ANY_EFFORT] if args.effort is None else ["inf", args.effort]
    command = [args.binary, path, args.method, *limits, threads, seed]
    started = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - started
    if args.out:
        args.out.mkdir(parents=True, exist_ok=True)
        (args.out / path.name).write_bytes(output)
    return {**json.loads(output), "seconds": seconds, "megabytes": usage.ru_maxrss / 1024}


def table(args: argparse.Namespace, path: Path, seed: int) -> dict[str, float]:
    request = json.loads(path.read_text())
    for part in request["parts"]:
        part["count"] = part.get("count", 1) * args.times
    with tempfile.TemporaryDirectory() as folder:
        multiplied = Path(folder) / path.name
        multiplied.write_text(json.dumps(request))
        result = {"sheets": 1} | packd(args, multiplied, args.threads, seed)
    figures = ("length", "sheets", "seconds", "megabytes")
    return {"density": 100 * result["density"], **{key: result[key] for key in figures}}


def sparrow(args: argparse.Namespace, path: Path, seed: int) -> dict[str, float]:
    import spyrrow

    request = json.loads(path.read_text())
    items = []
    for part in request["parts"]:
        rotations = part.get("rotations", [0, 90, 180, 270])
        outline = [tuple(point) for point in part["outline"]]
        items.append(spyrrow.Item(part["id"], outline, part.get("count", 1), None if rotations == "any" else rotations))
    settings = spyrrow.StripPackingConfig(
        early_termination=False,
        total_computation_time=round(args.seconds),
        min_items_separation=request.get("spacing") or None,
        num_workers=1,
        seed=seed,
    )
    theirs = spyrrow.StripPackingInstance(path.stem, request["width"], items).solve(settings)
    return {"packd": 100 * packd(args, path, 1, seed)["density"], "sparrow": 100 * theirs.density}


def threads(args: argparse.Namespace, path: Path, seed: int) -> dict[str, float]:
    one, two = (result["effort"] / result["seconds"] for result in (packd(args, path, n, seed) for n in (1, 2)))
    return {"units a second": one, "speed-up": two / one}


def show(name: str, rows: list[dict[str, float]]) -> None:
    print(f"{name}: " + ", ".join(f"{key} {mean(row[key] for row in rows):.2f}" for key in rows[0]), flush=True)


def main() -> None:
    modes = {"table": table, "sparrow": sparrow, "threads": threads}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("mode", choices=modes)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", default=["*"], help="names or patterns, without .json")
    parser.add_argument("--binary", default="target/release/examples/bench_nest")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--effort", type=int, help="instead of --seconds, the same work on any machine")
    parser.add_argument("--times", type=int, default=1, help="for table, multiply every count")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--method", default="best")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--out", type=Path, help="a folder for the results")
    args = parser.parse_args()
    every_row = []
    for path in (path for name in args.only for path in sorted(args.folder.glob(f"{name}.json"))):
        rows = [modes[args.mode](args, path, seed) for seed in args.seeds]
        show(path.stem, rows)
        every_row += rows
    if not every_row:
        parser.error(f"no such request in {args.folder}")
    show("mean", every_row)


if __name__ == "__main__":
    main()
