#!/usr/bin/env python3
"""Measure `packd solve schedule` on full weeks with strips, repeats and presenters.

Each week is cut from a schedule with no free minute, so all of its 150 airings can air. Its lengths
and starts are multiples of a step, and a finer step leaves fewer ways to fill it.
`--cp-sat SECONDS` also gives each week to CP-SAT (pip install ortools).
"""

import argparse
import json
import random
import statistics
import subprocess
import time
from collections import defaultdict
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from schedule import Json, blocks, clock, minute

DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
OPEN, CLOSE, AIRINGS, STRIPS, PRESENTERS, SHORTEST = 360, 1440, 150, 8, 24, 15


class Airing(NamedTuple):
    day: int
    start: int
    end: int


def cut_strips(free: list[Airing], step: int, dice: random.Random) -> list[list[Airing]]:
    """Takes each strip out of `free`, and leaves nothing there that is too short for a programme."""
    strips: list[list[Airing]] = []
    while len(strips) < STRIPS:
        start = dice.randrange(OPEN, CLOSE, step)
        end = start + dice.randrange(SHORTEST, 61, step)
        days = dice.choice([5, 5, 5, 7])
        holes = [own for own in free if own.day < days and own.start <= start and end <= own.end]
        rests = [Airing(own.day, *edges) for own in holes for edges in ((own.start, start), (end, own.end))]
        if len(holes) == days and not any(0 < own.end - own.start < SHORTEST for own in rests):
            free[:] = [own for own in free if own not in holes] + [own for own in rests if own.start < own.end]
            strips.append([Airing(day, start, end) for day in range(days)])
    return strips


def add_presenters(shows: list[tuple[Json, list[Airing]]], dice: random.Random) -> list[Json]:
    """Each has a few programmes at about one time of day, and no minute more than the longest day needs."""
    presented = sorted(dice.sample(shows, len(shows) * 2 // 3), key=lambda show: show[1][0].start + dice.randint(0, 240))
    presenters = []
    for number in range(PRESENTERS):
        own = presented[number * len(presented) // PRESENTERS : (number + 1) * len(presented) // PRESENTERS]
        airings = [airing for _, airings in own for airing in airings]
        for show, _ in own:
            show["presenter"] = f"Presenter {number}"
        presenters.append({
            "name": f"Presenter {number}",
            "days": [DAYS[day] for day in sorted({own.day for own in airings} | {dice.randrange(7)})],
            "earliest": clock(max(OPEN, min(own.start for own in airings) - dice.choice([0, 60, 120]))),
            "latest": clock(min(CLOSE, max(own.end for own in airings) + dice.choice([0, 60, 120]))),
            "max_minutes": max(sum(own.end - own.start for own in airings if own.day == day) for day in range(7)),
        })
    return presenters


def week(step: int, dice: random.Random) -> Json:
    news = [(day, start, dice.choice([15, 30] if step == 15 else [5, 10, 15])) for day in range(7) for start in (360, 720, 1080, 1320)]
    fixed = [{"name": "News", "day": DAYS[day], "start": clock(start), "minutes": minutes} for day, start, minutes in news]
    request: Json = {"days": DAYS, "open": clock(OPEN), "close": clock(CLOSE), "align": step, "fixed": fixed}
    free = [Airing(DAYS.index(day), start, end) for day, start, end in blocks(request) if start < end]
    strips = cut_strips(free, step, dice)
    while len(free) + sum(map(len, strips)) < AIRINGS:
        day, start, end = whole = max(dice.sample(free, 8), key=lambda own: own.end - own.start)
        if end - start >= 2 * SHORTEST:
            cut = dice.randrange(start + SHORTEST, end - SHORTEST + 1, step)
            free.remove(whole)
            free += [Airing(day, start, cut), Airing(day, cut, end)]
    shows: list[tuple[Json, list[Airing]]] = [({"same_time": True, "days": DAYS[: len(own)]}, own) for own in strips]
    dice.shuffle(free)
    while free:
        first = free.pop()
        twins = [own for own in free if own.end - own.start == first.end - first.start and abs(own.day - first.day) >= 2]
        if not twins or dice.random() < 0.5:
            shows.append(({}, [first]))
            continue
        free.remove(twins[0])
        first, second = sorted([first, twins[0]])
        if dice.random() < 0.6:
            shows.append(({"days_apart": 2}, [first, second]))
        else:
            shows += [({}, [first]), ({"after": f"Show {len(shows)}"}, [second])]
    for number, (show, airings) in enumerate(shows):
        show |= {"name": f"Show {number}", "minutes": airings[0].end - airings[0].start, "count": len(airings)}
    request["presenters"] = add_presenters(shows, dice)
    return request | {"programmes": dice.sample([show for show, _ in shows], len(shows))}


def cp_sat(request: Json, seconds: float) -> tuple[int, float]:
    """The least unplaced minutes that it finds, with an optional interval for each programme and day."""
    from ortools.sat.python import cp_model

    model, step = cp_model.CpModel(), request["align"]
    presenters = {own["name"]: own for own in request["presenters"]}
    intervals, loads, times = defaultdict(list), defaultdict(list), defaultdict(list)
    for slot in request["fixed"]:
        intervals[slot["day"]].append(model.new_fixed_size_interval_var(minute(slot["start"]) // step, slot["minutes"] // step, ""))
    aired: list[Any] = []
    for show in request["programmes"]:
        host, length = presenters.get(show.get("presenter"), {}), show["minutes"] // step
        first, last = minute(host.get("earliest", request["open"])) // step, minute(host.get("latest", request["close"])) // step - length
        shared = model.new_int_var(first, last, "")
        for number, day in enumerate(DAYS):
            if day in show.get("days", DAYS) and day in host.get("days", DAYS):
                here, at = model.new_bool_var(""), shared if show.get("same_time") else model.new_int_var(first, last, "")
                intervals[day].append(model.new_optional_fixed_size_interval_var(at, length, here, ""))
                loads[host.get("name"), day].append(show["minutes"] * here)
                times[show["name"]].append((number, here, at, length))
                aired.append(show["minutes"] * here)
        model.add(sum(here for _, here, *_ in times[show["name"]]) <= show["count"])
        for (sooner, here, *_), (later, there, *_) in combinations(times[show["name"]], 2):
            if later - sooner < show.get("days_apart", 0):
                model.add_at_most_one([here, there])
    for show in request["programmes"]:
        firsts = times[show["after"]] if "after" in show else None
        for number, here, at, _ in times[show["name"]] if firsts else []:
            model.add_bool_or([there for other, there, *_ in firsts or [] if other <= number]).only_enforce_if(here)
            for _, there, start, length in (own for own in firsts or [] if own[0] == number):
                model.add(start + length <= at).only_enforce_if([here, there])
    for day in DAYS:
        model.add_no_overlap(intervals[day])
        room = sum(end - start for own, start, end in blocks(request) if own == day)
        model.add(sum(load for (_, own), each in loads.items() if own == day for load in each) <= room)
        for name, host in presenters.items():
            model.add(sum(loads[name, day]) <= host["max_minutes"])
    wanted = sum(show["minutes"] * show["count"] for show in request["programmes"])
    model.minimize(wanted - sum(aired))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if found else wanted, solver.wall_time


def packd(args: argparse.Namespace, request: Json) -> tuple[int, float]:
    started = time.perf_counter()
    command = [args.packd, "solve", "schedule", "-", "--seconds", str(args.seconds)]
    result = json.loads(subprocess.check_output(command, input=json.dumps(request), text=True))
    return result["unplaced_minutes"], time.perf_counter() - started


def summary(runs: list[tuple[int, float]]) -> str:
    unplaced, seconds = zip(*runs, strict=True)
    return (
        f"all aired in {unplaced.count(0)} of {len(runs)}, unplaced minutes median {statistics.median(unplaced):.0f} "
        f"and at most {max(unplaced)}, seconds median {statistics.median(seconds):.2f} and at most {max(seconds):.2f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--packd", default="target/release/packd")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--weeks", type=int, default=10)
    parser.add_argument("--steps", type=int, nargs="+", default=[15, 5, 1], choices=[15, 5, 1])
    parser.add_argument("--cp-sat", type=float, metavar="SECONDS")
    parser.add_argument("--write", type=Path, metavar="DIR", help="only save the requests")
    args = parser.parse_args()
    for step in args.steps:
        weeks = [week(step, random.Random(seed)) for seed in range(args.weeks)]
        if args.write:
            for seed, request in enumerate(weeks):
                (args.write / f"habits-{step}-{seed}.json").write_text(json.dumps(request))
            continue
        print(f"step {step}, packd: {summary([packd(args, request) for request in weeks])}", flush=True)
        if args.cp_sat:
            print(f"step {step}, CP-SAT: {summary([cp_sat(request, args.cp_sat) for request in weeks])}", flush=True)


if __name__ == "__main__":
    main()
