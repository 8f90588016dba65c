#!/usr/bin/env python3
"""Measure `packd solve schedule`.

table DIR    the best and the paper's method on each request in DIR, with time and memory
cp-sat DIR   the minutes left unplaced by a plain CP-SAT assignment model (pip install ortools)
generated    weeks and months with no minute to spare, planned afresh and after a change
"""

import argparse
import datetime
import json
import os
import random
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any

Json = dict[str, Any]


def minute(clock: str) -> int:
    hours, minutes = clock.split(":")
    return int(hours) * 60 + int(minutes)


def clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


def packd(args: argparse.Namespace, request: Json, *flags: str) -> Json:
    """The result, with the process's `seconds` and `megabytes`."""
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(request, file)
        file.flush()
        started = time.perf_counter()
        command = [args.packd, "solve", "schedule", file.name, "--seconds", str(args.seconds), *flags]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            result: Json = json.load(process.stdout or file)
            usage = os.wait4(process.pid, 0)[2]
    return result | {"seconds": time.perf_counter() - started, "megabytes": usage.ru_maxrss / 1024}


def figures(result: Json) -> str:
    unplaced, wasted = result["unplaced_minutes"], result["wasted_minutes"]
    return f"{result['status']}, {unplaced} unplaced, {wasted} wasted, {len(result['free'])} stretches"


def table(args: argparse.Namespace, request: Json) -> str:
    runs = [packd(args, request, "--seed", str(seed)) for seed in range(args.seeds)]
    slowest = max(runs, key=lambda run: run["seconds"])
    swept = packd(args, request, "--method", "paper", "--set", "sweep=true")
    return (
        f"slowest seed: {figures(slowest)}, {slowest['seconds']:.2f} s, {slowest['megabytes']:.0f} MB\n"
        f"  paper: {figures(packd(args, request, '--method', 'paper'))}\n"
        f"  paper at its best beta, {swept['beta']}: {figures(swept)}"
    )


def blocks(request: Json) -> list[tuple[str, int, int]]:
    """The day, start and end of each stretch between fixed programmes."""
    found = []
    for day in request["days"]:
        fixed = sorted((minute(slot["start"]), slot["minutes"]) for slot in request["fixed"] if slot["day"] == day)
        edges = [(minute(request["open"]), 0), *fixed, (minute(request["close"]), 0)]
        found += [(day, start + length, end) for (start, length), (end, _) in pairwise(edges)]
    return found


def cp_sat(args: argparse.Namespace, request: Json) -> str:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    chosen, by_name, aired = defaultdict(list), defaultdict(list), []
    fixed_names = {(slot["name"], slot["day"]) for slot in request["fixed"]}
    for day, start, end in blocks(request):
        intervals, load = [], []
        for index, show in enumerate(request["programmes"]):
            first = max(start, minute(show.get("earliest", request["open"])))
            last = min(end, minute(show.get("latest", request["close"]))) - show["minutes"]
            if first > last or day not in show.get("days", [day]) or (show["name"], day) in fixed_names:
                continue
            here, at = model.new_bool_var(""), model.new_int_var(first, last, "")
            intervals.append(model.new_optional_fixed_size_interval_var(at, show["minutes"], here, ""))
            load.append(show["minutes"] * here)
            chosen[index].append(here)
            by_name[show["name"], day].append(here)
        model.add_no_overlap(intervals)
        model.add(sum(load) <= end - start)
        aired += load
    for index, places in chosen.items():
        model.add(sum(places) <= request["programmes"][index].get("count", 1))
    for places in by_name.values():
        model.add_at_most_one(places)
    wanted = sum(show["minutes"] * show.get("count", 1) for show in request["programmes"])
    model.minimize(wanted - sum(aired))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, args.seconds
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return f"{solver.objective_value if found else wanted:.0f} unplaced after {solver.wall_time:.1f} s"


def full(days: int, dice: random.Random) -> Json:
    """Five news a day with three shows after each, some tied to days and hours around their own."""
    dates = [str(datetime.date(2027, 1, 4) + datetime.timedelta(day)) for day in range(days)]
    fixed: list[Json] = []
    programmes: list[Json] = []
    for date in dates:
        for start, end in pairwise([360, *(360 + 216 * n + dice.randint(-20, 20) for n in range(1, 5)), 1440]):
            fixed.append({"name": "News", "day": date, "start": clock(start), "minutes": dice.choice([5, 10, 15])})
            start += fixed[-1]["minutes"]
            cuts = [start + (end - start) * n // 3 + dice.randint(-12, 12) for n in (1, 2)]
            for first, last in pairwise([start, *cuts, end]):
                show: Json = {"name": f"Show {len(programmes)}", "minutes": last - first}
                if dice.random() < 0.3:
                    show["days"] = [date, *dice.sample(dates, 2)]
                if dice.random() < 0.3:
                    show["earliest"] = clock(first - dice.randint(0, 180))
                    show["latest"] = clock(last + dice.randint(0, 180))
                programmes.append(show)
    dice.shuffle(programmes)
    return {"days": dates, "open": "06:00", "close": "24:00", "fixed": fixed, "programmes": programmes}


def summary(label: str, runs: list[Json]) -> None:
    seconds = [run["seconds"] for run in runs]
    aired, proved = sum(not run["unplaced"] for run in runs), sum(run["status"] == "optimal" for run in runs)
    moved = f", moved {sorted(len(run['moved']) for run in runs)}" if "moved" in runs[0] else ""
    times = f"median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s"
    print(f"{label}: of {len(runs)}, all aired in {aired} and {proved} proved, {times}{moved}", flush=True)


def generated(args: argparse.Namespace) -> None:
    weeks = [full(7, random.Random(seed)) for seed in range(args.seeds)]
    plans = [packd(args, week) for week in weeks]
    summary("weeks", plans)
    summary("months", [packd(args, full(28, random.Random(seed))) for seed in range(args.seeds)])
    for week, plan in zip(weeks, plans, strict=True):
        week["previous"] = plan["slots"]
        week["fixed"][2]["start"] = clock(minute(week["fixed"][2]["start"]) + 7)
    summary("weeks after one news moves by 7 minutes", [packd(args, week) for week in weeks])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("mode", choices=["table", "cp-sat", "generated"])
    parser.add_argument("folder", type=Path, nargs="?", help="a folder of JSON requests")
    parser.add_argument("--only", default="*", help="a pattern for the files' names")
    parser.add_argument("--packd", default="target/release/packd")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=10)
    args = parser.parse_args()
    if args.mode == "generated":
        generated(args)
        return
    if args.folder is None:
        parser.error(f"{args.mode} needs a folder")
    measure = table if args.mode == "table" else cp_sat
    for path in sorted(args.folder.glob(f"{args.only}.json")):
        print(f"{path.stem}: {measure(args, json.loads(path.read_text()))}", flush=True)


if __name__ == "__main__":
    main()
