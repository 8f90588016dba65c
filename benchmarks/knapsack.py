#!/usr/bin/env python3
"""Measure `packd solve knapsack` on requests that have no constraints of their own.

table   the value under each constraint, marked * unless proved, and the seconds taken
cp-sat  the time to a proof beside OR-Tools CP-SAT on the grid model (pip install ortools)
highs   the optimum of `--format lp` by HiGHS beside `--method paper` (pip install highspy)
"""

import argparse
import json
import subprocess
import tempfile
import time
from bisect import bisect_right
from functools import cache
from pathlib import Path
from typing import Any

Json = dict[str, Any]
GRAVITY = 9.8
VARIANTS = {
    "plain": (),
    "balance": ("balance",),
    "bearing": ("bearing",),
    "support": ("support",),
    "all three": ("balance", "bearing", "support"),
}


def constrained(request: Json, constraints: tuple[str, ...]) -> Json:
    """The request with the paper's envelope, strength and support."""
    request = json.loads(json.dumps(request))
    if "balance" in constraints:
        request["balance"] = {"x": [0.3, 0.7], "y": [0.3, 0.7]}
    if "support" in constraints:
        request["support"] = 1
    for item in request["items"] if "bearing" in constraints else ():
        item["max_pressure"] = item["length"] * item["height"] / GRAVITY
    return request


def packd(args: argparse.Namespace, request: Json, *flags: str) -> tuple[str, float]:
    command = [args.packd, "solve", "knapsack", "-", "--seconds", str(args.seconds), *flags]
    started = time.perf_counter()
    output = subprocess.run(command, input=json.dumps(request), stdout=subprocess.PIPE, text=True, check=True)
    return output.stdout, time.perf_counter() - started


def value(item: Json) -> int:
    return int(item.get("value", item["length"] * item["height"]))


def best_columns(request: Json) -> int:
    """The best side-by-side columns that narrow upwards: a floor for full support."""
    items, length = request["items"], request["bin"]["length"]

    @cache
    def column(widest: int, room: int) -> int:
        fitting = (i for i in items if i["length"] <= widest and i["height"] <= room)
        return max((value(i) + column(i["length"], room - i["height"]) for i in fitting), default=0)

    columns = {i["length"]: column(i["length"], request["bin"]["height"]) for i in items}
    best = [0] * (length + 1)
    for room in range(1, length + 1):
        best[room] = max((best[room - w] + v for w, v in columns.items() if w <= room), default=0)
    return best[length]


def table(args: argparse.Namespace, name: str, request: Json) -> None:
    cells = []
    for variant in args.variants:
        text, seconds = packd(args, constrained(request, VARIANTS[variant]), "--method", args.method)
        result = json.loads(text)
        cells.append(f"{result['value']}{'' if result['status'] == 'optimal' else '*'} ({seconds:.2f})")
    print(f"| {name} | {' | '.join(cells)} | {best_columns(request)} |", flush=True)


def raster(sizes: list[int], side: int) -> list[int]:
    reached = [True] + [False] * side
    for size in sizes:
        for at in range(size, side + 1):
            reached[at] |= reached[at - size]
    sums = [at for at in range(side + 1) if reached[at]]
    return sorted({sums[bisect_right(sums, side - at) - 1] for at in sums})


def cp_sat(args: argparse.Namespace, name: str, request: Json) -> None:
    from ortools.sat.python import cp_model

    items, space = request["items"], request["bin"]
    xs, ys = (raster([i[side] for i in items], space[side]) for side in ("length", "height"))
    model = cp_model.CpModel()
    covering: dict[tuple[int, int], list[Any]] = {}
    worth = []
    for item in items:
        for x in (x for x in xs if x + item["length"] <= space["length"]):
            for y in (y for y in ys if y + item["height"] <= space["height"]):
                placed = model.new_bool_var("")
                worth.append(value(item) * placed)
                for p in (p for p in xs if x <= p < x + item["length"]):
                    for q in (q for q in ys if y <= q < y + item["height"]):
                        covering.setdefault((p, q), []).append(placed)
    for variables in covering.values():
        model.add_at_most_one(variables)
    model.maximize(sum(worth))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, args.seconds
    status = solver.status_name(solver.solve(model)).lower()
    text, seconds = packd(args, request)
    ours = json.loads(text)
    print(
        f"{name}: CP-SAT {solver.objective_value:.0f} {status} in {solver.wall_time:.2f} s; "
        f"packd {ours['value']} {ours['status']} in {seconds:.3f} s",
        flush=True,
    )


def highs(args: argparse.Namespace, name: str, request: Json) -> None:
    import highspy

    for variant in args.variants:
        asked = constrained(request, VARIANTS[variant])
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.lp")
            path.write_text(packd(args, asked, "--format", "lp")[0])
            solver = highspy.Highs()
            for option, setting in (("output_flag", False), ("mip_rel_gap", 0.0), ("time_limit", args.seconds)):
                solver.setOptionValue(option, setting)
            solver.readModel(str(path))
        solver.run()
        ours = json.loads(packd(args, asked, "--method", "paper")[0])
        print(
            f"{name}, {variant}: HiGHS {solver.getObjectiveValue():.0f} "
            f"{solver.modelStatusToString(solver.getModelStatus())}; "
            f"packd {ours['value']}, model solved: {ours['model_solved']}",
            flush=True,
        )


def main() -> None:
    modes = {"table": table, "cp-sat": cp_sat, "highs": highs}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("mode", choices=modes)
    parser.add_argument("requests", type=Path, nargs="+")
    parser.add_argument("--packd", default="target/release/packd")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--method", default="best")
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    args = parser.parse_args()
    if args.mode == "table":
        print(f"| Instance | {' | '.join(args.variants)} | columns |")
    for path in args.requests:
        modes[args.mode](args, path.stem, json.loads(path.read_text()))


if __name__ == "__main__":
    main()
