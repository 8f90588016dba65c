#!/usr/bin/env python3
"""Try each limit of a file or request just past its value, then each job at ten times its usual size.

Every run has one thread, 3 GiB of address space and 20 processor seconds. Exits 1 if a run ends
in any other way than it should.
"""

import argparse
import datetime
import io
import json
import math
import os
import random
import resource
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Content = Json | str | bytes

MIB = 1 << 20
MEMORY = 3072 * MIB
SECONDS = 20

CARGO = "solve cargo --container 587x233x220"
NEST = "solve nest --stock 1000"
HEADINGS = "id,length,width,height\n"
CUBE = {"length": 1, "width": 1, "height": 1}
TRIANGLE = [[0, 0], [9, 0], [0, 9]]
FISH = {"id": "f", "length": 480, "width": 264}


@dataclass
class Case:
    name: str
    command: str
    make: Callable[[], Content]
    # What the refusal says, or None if the input must be taken.
    refusal: str | None = None


def numbered(count: int, item: Json, key: str = "id") -> list[Json]:
    return [item | {key: str(n)} for n in range(count)]


def svg(body: str, prologue: str = "") -> str:
    return f'{prologue}<svg xmlns="http://www.w3.org/2000/svg" width="1mm" viewBox="0 0 1 1">{body}</svg>'


def doubling_svg(seed: str, levels: int) -> str:
    twice = "".join(f'<g id="g{n + 1}"><use href="#g{n}"/><use href="#g{n}" x="{2**n}"/></g>' for n in range(levels))
    return svg(f'<defs><g id="g0">{seed}</g>{twice}</defs><use href="#g{levels}"/>')


def dxf(entities: str, blocks: str = "") -> str:
    words = f"0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    return "\n".join(words.split()) + "\n"


def row(*cells: object) -> str:
    texts = (f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in cells)
    return f"<row>{''.join(texts)}</row>"


def xlsx(rows: str, shared: str = "", sheets: int = 1) -> bytes:
    """Every sheet has the same rows, stored once."""
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = f'<Relationships><Relationship Id="r" Type="{kinds}/{{}}" Target="{{}}"/></Relationships>'
    listed = "".join(f'<sheet name="S{n}" sheetId="{n}" r:id="r"/>' for n in range(sheets))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("_rels/.rels", link.format("officeDocument", "xl/workbook.xml"))
        archive.writestr("xl/workbook.xml", f"<workbook><sheets>{listed}</sheets></workbook>")
        archive.writestr("xl/_rels/workbook.xml.rels", link.format("worksheet", "sheet.xml"))
        archive.writestr("xl/sharedStrings.xml", f"<sst><si><t>{shared}</t></si></sst>")
        archive.writestr("xl/sheet.xml", f"<worksheet><sheetData>{rows}</sheetData></worksheet>")
    return file.getvalue()


def circle(corners: int, radius: float) -> list[list[float]]:
    angles = (math.tau * n / corners for n in range(corners))
    return [[round(radius * math.cos(a), 6), round(radius * math.sin(a), 6)] for a in angles]


def dates(count: int) -> list[str]:
    return [str(datetime.date(2027, 1, 4) + datetime.timedelta(n)) for n in range(count)]


def clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


def files() -> Iterator[Case]:
    yield Case("file size", CARGO, lambda: b" " * (128 * MIB + 1), "128 MiB")
    yield Case("JSON depth", CARGO, lambda: '{"a":' + "[" * 127, "127 levels")
    yield Case("JSON objects", CARGO, lambda: '{"a":[' + '{"":0},' * 1_100_000 + "0]}", "1100000 objects")
    yield Case("JSON values", CARGO, lambda: '{"a":[' + "0," * 10_000_000 + "0]}", "10000000 values")
    yield Case("table rows", CARGO, lambda: HEADINGS + "a,1,1,1\n" * 1_100_000, "1100000 rows")
    yield Case("table columns", CARGO, lambda: HEADINGS + "1," * 257, "256 columns")
    yield Case("table cells", CARGO, lambda: HEADINGS + ("1," * 250 + "\n") * 40_000, "10000000 cells")
    yield Case("CSV line", CARGO, lambda: HEADINGS + "," * (MIB + 1), "1 MiB")
    yield Case("table title", CARGO, lambda: "title\n" * 50 + HEADINGS + "a,1,1,1", "no row names")
    year = "a,30,2027-01-01..2027-12-31\n"
    yield Case("table days", "solve schedule", lambda: "name,minutes,days\n" + year * 1370, "500000 days")
    yield Case("xlsx bomb", CARGO, lambda: xlsx(" " * (256 * MIB)), "256 MiB")
    shared = '<row><c t="s"><v>0</v></c></row>'
    yield Case("xlsx shared text", CARGO, lambda: xlsx(shared * 257, "a" * MIB), "256 MiB")
    yield Case("xlsx sheets", CARGO, lambda: xlsx("<row/>" * MIB, sheets=171), "--sheet")
    far = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    yield Case("xlsx far cell", CARGO, lambda: xlsx(row("length", "width", "height") + far), "256 columns")
    yield Case("log line", "replay", lambda: b"x" * (128 * MIB), "128 MiB")
    yield Case("settings file", "check-config --config", lambda: "#" * (MIB + 1), "1 MiB")
    yield Case("cells", "check-config --config", lambda: "".join(f"[cells.c{n}]\nkind='fish'\n" for n in range(1001)), "1000")


def drawings() -> Iterator[Case]:
    def case(name: str, make: Callable[[], Content], refusal: str) -> Case:
        return Case(name, NEST, make, refusal)

    def hooks(count: int) -> str:
        return svg("".join(f'<path d="M{n} {n}H{3 * count - n}v.5H{n}.5V{3 * count - n}H{n}z"/>' for n in range(count)))

    yield case("SVG depth", lambda: svg("<g>" * 100 + "</g>" * 100), "100 levels")
    yield case("SVG elements", lambda: svg("<g/>" * 1_000_001), "1000000 elements")
    yield case("SVG attributes", lambda: svg("<g " + " ".join(f'a{n}=""' for n in range(257)) + "/>"), "256 attributes")
    yield case("SVG doubling groups", lambda: doubling_svg("", 40), "1000000 elements")
    yield case("SVG doubling shapes", lambda: doubling_svg(f'<path d="M0 0{"h1v1" * 50}"/>', 20), "1000000 lines")
    yield case("SVG doubling padding", lambda: doubling_svg(f'<path d="{" " * MIB}"/>', 20), "256 MiB")
    yield case("SVG entities", lambda: svg("", "<!DOCTYPE svg [" + '<!ENTITY a "">' * 1001 + "]>"), "1000 entities")
    yield case("SVG entity text", lambda: svg("&a;" * 129, f'<!DOCTYPE svg [<!ENTITY a "{"a" * MIB}">]>'), "128 MiB")
    yield case("SVG nested entities", lambda: svg("&b;", '<!DOCTYPE svg [<!ENTITY a "a"><!ENTITY b "&a;">]>'), "entity")
    yield case("SVG path", lambda: svg(f'<path d="M0 0{"h1v1" * 500_001}"/>'), "1000000 lines")
    yield case("coordinates", lambda: svg('<rect width="1000000001" height="1"/>'), "1000000000 mm")
    squares = '<rect y="{}" width="1" height="1"/>'
    yield case("outlines", lambda: svg("".join(squares.format(2 * n) for n in range(50_001))), "50000 outlines")
    yield case("outlines in a column", lambda: svg("".join(squares.format(2 * n) for n in range(50_000))), "20000")
    yield case("outlines around outlines", lambda: hooks(50_000), "too many")
    crossing = "".join(f'<path d="M0 {n}L9000 {n}.4M{n} 0L{n}.4 9000"/>' for n in range(1, 9000, 2))
    yield case("lines across lines", lambda: svg(crossing), "too many")
    yield case("corners", lambda: svg("".join(f'<circle r="{9e6 + n}"/>' for n in range(200))), "2000000 corners")
    yield case("DXF elements", lambda: dxf("0 POINT " * 1_000_001), "1000000 elements")
    yield case("DXF layers", lambda: dxf("".join(f"0 POINT 8 L{n} " for n in range(200_000))), "20000 combinations")
    yield case("DXF nested data", lambda: dxf("0 POINT 1001 A " + "1002 { " * 1_000_000), "no outline")
    yield case("DXF block in itself", lambda: dxf("0 INSERT 2 B", "0 BLOCK 2 B 0 INSERT 2 B 0 ENDBLK"), "100 levels")
    doubling = "".join(f"0 BLOCK 2 B{n + 1} 0 INSERT 2 B{n} 0 INSERT 2 B{n} 0 ENDBLK " for n in range(40))
    yield case("DXF doubling blocks", lambda: dxf("0 INSERT 2 B40", doubling + "0 BLOCK 2 B0 0 ENDBLK"), "1000000 elements")
    array = "0 INSERT 2 B 70 32767 71 32767 44 3 45 3"
    yield case("DXF array", lambda: dxf(array, "0 BLOCK 2 B 0 CIRCLE 40 1 0 ENDBLK"), "1000000 lines")
    yield case("spline degree", lambda: dxf("0 SPLINE 71 12 10 0 20 0"), "1 to 11")


def requests() -> Iterator[Case]:
    def cargo(name: str, fields: Callable[[], Json], refusal: str, flags: str = "") -> Case:
        return Case(f"cargo {name}", f"{CARGO} {flags}", lambda: {"boxes": numbered(1, CUBE)} | fields(), refusal)

    def knapsack(name: str, count: int, item: Json, refusal: str, flags: str = "") -> Case:
        request = {"items": numbered(count, {"length": 100, "height": 100} | item)}
        return Case(f"knapsack {name}", f"solve knapsack --bin 1000x1000 {flags}", lambda: request, refusal)

    def nest(name: str, count: int, part: Callable[[], Json], refusal: str, flags: str = "") -> Case:
        return Case(f"nest {name}", f"{NEST} {flags}", lambda: {"parts": numbered(count, {"outline": TRIANGLE} | part())}, refusal)

    def schedule(name: str, fields: Callable[[], Json], refusal: str) -> Case:
        year = {"days": dates(366), "open": "00:00", "close": "24:00", "programmes": []}
        return Case(f"schedule {name}", "solve schedule", lambda: year | fields(), refusal)

    yield cargo("seconds", dict, "86400", "--seconds 86401")
    yield cargo("job id", lambda: {"id": "a" * 257}, "256")
    yield cargo("item id", lambda: {"boxes": [CUBE | {"id": "a" * 201}]}, "200 bytes")
    yield cargo("length", lambda: {"boxes": numbered(1, CUBE | {"length": 1_000_000_001})}, "1000000000")
    yield cargo("decimals", lambda: {"boxes": numbered(1, CUBE | {"length": 1.0000001})}, "6 decimals")
    yield cargo("mass", lambda: {"boxes": numbered(1, CUBE | {"mass": 1.1e30})}, "1e30")
    yield cargo("types", lambda: {"boxes": numbered(10_001, CUBE)}, "10000 types")
    yield cargo("containers", lambda: {"containers": 1001}, "1000")
    yield cargo("boxes", lambda: {"boxes": numbered(1, CUBE | {"count": 1_000_001})}, "1000000")
    yield cargo("picture", lambda: {"boxes": numbered(1, CUBE | {"count": 5001})}, "5000 boxes", "--format svg")

    order, corner = "solve load-order --container 9999x9999x9", {"x": 0, "y": 0, "z": 0}
    yield Case("load-order boxes", order, lambda: {"placements": numbered(1_000_001, CUBE | corner, "box")}, "1000000 boxes")
    along = [CUBE | corner | {"box": f"a{n}", "y": n, "length": 1500} for n in range(1500)]
    across = [CUBE | corner | {"box": f"b{n}", "x": n, "z": 1, "width": 1500} for n in range(1500)]
    yield Case("load-order contacts", order, lambda: {"placements": along + across}, "facing pairs")

    yield knapsack("items", 2001, {}, "2000 items")
    yield knapsack("copies", 1, {"length": 3, "height": 3}, "100000 copies")
    yield knapsack("values", 1, {"value": 9.1e13}, "9e15")
    yield knapsack("paper", 1, {"length": 40, "height": 40}, "600", "--method paper")
    grid = {"items": [{"id": str(n), "length": 100 + n, "height": 140 - n} for n in range(30)]}
    yield Case("knapsack LP file", "solve knapsack --bin 1000x1000 --format lp", lambda: grid, "terms")

    yield nest("parts", 5001, dict, "5000 parts")
    yield nest("copies", 2, lambda: {"count": 10_001}, "20000 copies")
    yield nest("holes", 1, lambda: {"holes": [TRIANGLE] * 2001}, "2000")
    yield nest("rotations", 1, lambda: {"rotations": list(range(361))}, "360")
    yield nest("points of a part", 1, lambda: {"outline": circle(20_001, 400)}, "20000")
    yield nest("points", 51, lambda: {"outline": circle(20_000, 400)}, "1000000 points")
    discs = {"count": 2501, "rotations": [0]}
    yield nest("drawing", 1, lambda: discs | {"outline": circle(2000, 9)}, "5000000 corners", "--format dxf")

    show = {"name": "a", "minutes": 1}
    mondays = [show | {"day": "mon", "start": clock(n)} for n in range(189)]
    yield schedule("days", lambda: {"days": dates(367)}, "366")
    yield schedule("airings", lambda: {"programmes": [show | {"count": 10_001}]}, "10000")
    yield schedule("fixed", lambda: {"fixed": mondays}, "10000")
    yield schedule("previous", lambda: {"previous": mondays[:1] * 20_001}, "20000")
    yield schedule("priorities", lambda: {"programmes": [show | {"priority": n} for n in range(13)]}, "12")
    yield schedule("name", lambda: {"programmes": [show | {"name": "a" * 201}]}, "200")

    yield Case("fish count", "solve fish", lambda: {"fish": numbered(1_000_001, FISH)}, "1000000 fish")
    yield Case("fish length", "solve fish", lambda: {"fish": [FISH | {"length": 3001}]}, "3000")
    yield Case("fish wall", "solve fish --container 10001x1200x1000", lambda: {"fish": [FISH]}, "10000")
    yield Case("fish a layer", "solve fish --container 8000x8000x1000", lambda: {"fish": [FISH]}, "1000 would fit")
    yield Case("fish containers", "solve fish", lambda: {"fish": [FISH], "containers": 5}, "4")


def catch(count: int) -> list[Json]:
    lengths = random.choices(range(350, 650), k=count)
    return [{"id": str(n), "length": length, "width": length * 11 // 20} for n, length in enumerate(lengths)]


def boxes(count: int) -> Json:
    def sides() -> Json:
        return {side: random.randrange(20, 90) for side in CUBE}

    kinds = [sides() | {"id": str(n), "count": 10} for n in range(count // 10)]
    return {"container": {"length": 3 * count, "width": 233, "height": 220}, "boxes": kinds}


def pile(count: int) -> list[Json]:
    return [CUBE | {"box": n, "x": n // 100, "y": n // 10 % 10, "z": n % 10} for n in range(count)]


def rectangles(count: int) -> Json:
    side = round(60 * math.sqrt(count))
    sizes = [{"length": random.randrange(30, 90), "height": random.randrange(30, 90)} for _ in range(count)]
    return {"bin": {"length": side, "height": side}, "items": [s | {"id": n, "max_count": 2} for n, s in enumerate(sizes)]}


def brackets(count: int) -> Json:
    def outline(a: int, b: int) -> list[list[int]]:
        return [[0, 0], [a, 0], [a, 20], [20, 20], [20, b], [0, b]]

    outlines = [outline(random.randrange(40, 150), random.randrange(40, 150)) for _ in range(count // 5)]
    return {"parts": [{"id": n, "outline": points, "count": 5} for n, points in enumerate(outlines)]}


def station(airings: int) -> Json:
    """As many fixed airings as movable ones, of which some find no place."""
    days = dates(max(7, airings // 28))
    starts = range(0, 1440, 52)[: airings // len(days)]
    fixed = [{"name": "News", "day": day, "start": clock(start), "minutes": 5} for day in days for start in starts]
    shows = [
        {"name": str(n), "minutes": random.randrange(20, 48), "count": 2, "earliest": clock(random.randrange(1200))}
        for n in range(airings // 2)
    ]
    return {"days": days, "open": "00:00", "close": "24:00", "fixed": fixed, "programmes": shows}


def growth() -> Iterator[Case]:
    def table(count: int) -> list[list[object]]:
        rows = pile(count)
        return [list(rows[0]), *(list(placed.values()) for placed in rows)]

    def washers(count: int, shape: str) -> str:
        return "".join(shape.format(30 * (n % 40), 30 * (n // 40), radius) for n in range(count) for radius in (12, 5))

    def capture(count: int) -> str:
        lost = 'packd/line1/in/camera {}\npackd/line1/in/conveyor {{"event": "lost", "fish": "{}"}}\n'
        return "".join(lost.format(json.dumps(fish), fish["id"]) for fish in catch(count // 2))

    order = "solve load-order --container 9999x10x10"
    jobs: list[tuple[str, int, str, Callable[[int], Content]]] = [
        ("fish", 2000, "solve fish", lambda n: {"fish": catch(n)}),
        ("cargo", 2000, "solve cargo", boxes),
        ("load-order", 10_000, order, lambda n: {"placements": pile(n)}),
        ("knapsack", 200, "solve knapsack", rectangles),
        ("nest", 200, NEST, brackets),
        ("schedule", 1000, "solve schedule", station),
        ("CSV", 10_000, order, lambda n: "\n".join(",".join(map(str, cells)) for cells in table(n))),
        ("xlsx", 10_000, order, lambda n: xlsx("".join(row(*cells) for cells in table(n)))),
        ("SVG", 500, f"{NEST} --format svg", lambda n: svg(washers(n, '<circle cx="{}" cy="{}" r="{}"/>'))),
        ("DXF", 500, f"{NEST} --format dxf", lambda n: dxf(washers(n, "0 CIRCLE 10 {} 20 {} 40 {} "))),
        ("capture", 10_000, "replay", capture),
    ]
    for name, usual, command, make in jobs:
        for size in (usual, 10 * usual):
            yield Case(f"{name}, {size:,}", command, partial(make, size))


def write(path: Path, case: Case) -> None:
    """Works in a child, since a process's peak memory counts that of its parent."""
    if child := os.fork():
        if os.waitpid(child, 0)[1] != 0:
            sys.exit(f"no input could be made for {case.name}")
        return
    random.seed(1)
    content = case.make()
    if isinstance(content, dict):
        content = json.dumps(content, separators=(",", ":"))
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    os._exit(0)


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def run(packd: str, case: Case, path: Path) -> bool:
    write(path, case)
    command = [packd, *case.command.split(), str(path)]
    if case.command.startswith("solve"):
        command += ["--threads", "1", "--effort", "0"]
    elif case.command == "replay":
        settings = path.with_name("greedy.toml")
        settings.write_text("cells.line1.effort = 0")
        command += ["--config", str(settings)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, preexec_fn=cap) as process:
        said = process.stderr.read().decode().strip() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
    code = os.waitstatus_to_exitcode(status)
    passed = code == 0 if case.refusal is None else code == 2 and case.refusal in said
    verdict = "" if passed else f"  FAILED with {code}: {said[-300:]}"
    print(f"{case.name:28}{usage.ru_utime + usage.ru_stime:6.2f} s{usage.ru_maxrss // 1024:6} MB{verdict}", flush=True)
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packd", help="the binary, such as target/release/packd")
    parser.add_argument("only", nargs="*", help="run only the cases that have one of these words in their name")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        results = [
            run(args.packd, case, Path(folder, "input"))
            for group in (files, drawings, requests, growth)
            for case in group()
            if not args.only or any(word in case.name for word in args.only)
        ]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
