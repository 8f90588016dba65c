#!/usr/bin/env python3
"""Solve cargo or knapsack requests whose best result is known, and list those that fall short.

Each line of the file is a JSON object with `name`, `request` and `known`. For knapsack, `known` is a
value. For cargo it is {"boxes": the most loaded} or {"containers": the fewest for all}.
Other arguments, such as --seconds 10, go to `packd solve`.
"""

import argparse
import json
import re
import subprocess
from pathlib import Path
from typing import Any

Json = dict[str, Any]


def shortfall(known: Json | int, result: Json) -> str:
    """How the result is worse than what is known; empty if it is not."""
    if isinstance(known, int):
        return f"{result['value']} for {known}" if result["value"] < known else ""
    boxes, containers = len(result["placements"]), len(result["containers"])
    if boxes < known.get("boxes", 0):
        return f"{boxes} boxes for {known['boxes']}"
    if "containers" in known and (result["left"] or containers > known["containers"]):
        return f"{containers} containers for {known['containers']}"
    return ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kind", choices=["cargo", "knapsack"])
    parser.add_argument("file", type=Path)
    parser.add_argument("--packd", default="target/release/packd")
    parser.add_argument("--only", default="", help="a regular expression for the names")
    args, flags = parser.parse_known_args()
    reached = proved = total = 0
    for case in map(json.loads, args.file.read_text().splitlines()):
        if case["known"] is None or not re.search(args.only, case["name"]):
            continue
        command = [args.packd, "solve", args.kind, "-", *flags]
        output = subprocess.run(command, input=json.dumps(case["request"]), stdout=subprocess.PIPE, text=True, check=True)
        result = json.loads(output.stdout)
        short = shortfall(case["known"], result)
        if short or result.get("status") == "feasible":
            bound = f", under a bound of {result['bound']}" if "bound" in result else ""
            print(f"{case['name']}: {short or result['value']}{bound}", flush=True)
        total, reached, proved = total + 1, reached + (not short), proved + (result.get("status") == "optimal")
    print(f"{reached} of {total} reach what is known" + (f"; {proved} are proved" if args.kind == "knapsack" else ""))


if __name__ == "__main__":
    main()
