#!/usr/bin/env python3
"""Pack cargo requests with two other loaders, for comparison with `bench_cargo`.

Needs `pip install packingsolver3d py3dbp`. Neither loader is asked for support, so the share of
boxes that are not wholly supported is printed beside the utilisation. py3dbp cannot be told which
sides may stand vertical.
"""

import argparse
import json
import math
import time
from collections.abc import Callable
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import packingsolver3d as ps
import py3dbp

Request = dict[str, Any]
SIDES = ("length", "width", "height")
# A rotation's last letter is the box's own axis that points up.
VERTICAL = dict(zip("XYZ", SIDES, strict=True))


class Placed(NamedTuple):
    low: tuple[int, ...]
    size: tuple[int, ...]

    def shared(self, other: "Placed", axis: int) -> int:
        end = min(self.low[axis] + self.size[axis], other.low[axis] + other.size[axis])
        return max(0, end - max(self.low[axis], other.low[axis]))


def sizes(thing: Request) -> list[int]:
    return [thing[side] for side in SIDES]


def with_packingsolver(request: Request, seconds: float) -> list[Placed]:
    items = [
        ps.ItemType(
            *sizes(box),
            copies=box.get("count", 1),
            rotations=[
                r for r in ps.ALL_ROTATIONS if VERTICAL[r.name[2]] in box.get("upright", ["height"])
            ],
        )
        for box in request["boxes"]
    ]
    container = ps.BinType(*sizes(request["container"]))
    instance = ps.Instance([container], items, ps.Objective.KNAPSACK)
    result = ps.box.solve(instance, time_limit=seconds)
    return [Placed((p.x, p.y, p.z), (p.lx, p.ly, p.lz)) for p in result.placements]


def with_py3dbp(request: Request, _seconds: float) -> list[Placed]:
    container = py3dbp.Bin("container", *sizes(request["container"]), 1)
    packer = py3dbp.Packer()
    packer.add_bin(container)
    for box in request["boxes"]:
        for _ in range(box.get("count", 1)):
            packer.add_item(py3dbp.Item(box["id"], *sizes(box), 0))
    packer.pack(bigger_first=True)
    return [
        Placed(tuple(map(int, item.position)), tuple(map(int, item.get_dimension())))
        for item in container.items
    ]


LOADERS: dict[str, Callable[[Request, float], list[Placed]]] = {
    "packingsolver3d": with_packingsolver,
    "py3dbp": with_py3dbp,
}


def overhangs(box: Placed, load: list[Placed]) -> bool:
    under = (other for other in load if other.low[2] + other.size[2] == box.low[2])
    held = sum(box.shared(other, 0) * box.shared(other, 1) for other in under)
    return box.low[2] > 0 and held < box.size[0] * box.size[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("requests", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    for name, loader in LOADERS.items():
        utilisations = []
        for path in arguments.requests:
            request = json.loads(path.read_text())
            start = time.perf_counter()
            load = loader(request, arguments.seconds)
            seconds = time.perf_counter() - start
            volume = sum(math.prod(box.size) for box in load)
            utilisations.append(volume / math.prod(sizes(request["container"])))
            loose = sum(overhangs(box, load) for box in load) / max(len(load), 1)
            print(
                f"{name} {path.stem}: {utilisations[-1]:.2%} in {seconds:.1f} s,"
                f" {loose:.0%} of the boxes not wholly supported"
            )
        print(f"{name} mean: {mean(utilisations):.2%}")


if __name__ == "__main__":
    main()
