#!/usr/bin/env python3
"""Check a nest's files with the programs that will read them.

usage: tests/nest_readers.py [PACKD]

Needs `pip install ezdxf` and Debian's chromium.
"""

import html
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from ezdxf import bbox, colors
from ezdxf.entities.text import Text
from ezdxf.filemanagement import new, readfile
from ezdxf.lldxf.encoding import decode_dxf_unicode

PACKD = sys.argv[1] if len(sys.argv) > 1 else "target/debug/packd"
LAYER = "Gravur für Щит"
WORDS = "<script>&amp; 100% é"
# For each shape or text as the browser paints it: its layer, its kind, and its stroke or else its fill.
SURVEY = """<script>
const paint = (style) => (style.stroke === "none" ? style.fill : style.stroke);
const seen = [...document.querySelectorAll("path, text")].map((shape) =>
  [shape.parentNode.getAttribute("inkscape:label"), shape.tagName, paint(getComputedStyle(shape))]);
const texts = [...document.querySelectorAll("text")].map((text) => text.textContent);
document.body.textContent = JSON.stringify([seen, texts]);
</script>"""


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, check=False, timeout=120)
    assert done.returncode == 0, (command, done.stderr)
    return done.stdout.decode()


def draw(file: Path) -> None:
    """A plate with a hole, a dashed bend line, a hatch and a text."""
    drawing = new(setup=["linetypes"], units=4)
    drawing.layers.add("Cut", color=1)
    drawing.layers.add("Bend", color=3, linetype="DASHED")
    drawing.layers.add(LAYER, true_color=colors.rgb2int((18, 52, 86)))
    space = drawing.modelspace()
    space.add_lwpolyline([(0, 0), (100, 0), (100, 60), (0, 60)], close=True, dxfattribs={"layer": "Cut"})
    space.add_circle((20, 30), 5, dxfattribs={"layer": "Cut", "color": 5})
    space.add_line((50, 0), (50, 60), dxfattribs={"layer": "Bend"})
    space.add_text(WORDS, height=2, dxfattribs={"layer": LAYER, "insert": (55, 40)})
    space.add_hatch(color=6, dxfattribs={"layer": LAYER}).paths.add_polyline_path([(60, 10), (90, 10), (75, 25)])
    drawing.saveas(file)


def check_dxf(file: Path) -> None:
    drawing = readfile(file)
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes, (audit.errors, audit.fixes)
    seen: Counter[tuple[str, str, object]] = Counter()
    for entity in drawing.modelspace():
        layer = drawing.layers.get(entity.dxf.layer)
        ink = entity.rgb or (entity.dxf.color if entity.dxf.color != colors.BYLAYER else layer.rgb or layer.color)
        seen[decode_dxf_unicode(layer.dxf.name), entity.dxftype(), ink] += 1
    assert seen == {
        ("packd-sheet", "LWPOLYLINE", 8): 1,
        ("packd-labels", "TEXT", 202): 2,
        ("Cut", "LWPOLYLINE", 1): 2,
        ("Cut", "LWPOLYLINE", 5): 2,
        ("Bend", "LWPOLYLINE", 3): 2,
        (LAYER, "TEXT", (18, 52, 86)): 2,
        (LAYER, "HATCH", 6): 2,
    }, seen
    space = drawing.modelspace()
    assert WORDS in [decode_dxf_unicode(text.plain_text()) for text in space if isinstance(text, Text)]
    assert {line.dxf.linetype for line in space.query('*[layer=="Bend"]')} == {"DASHED"}
    size = bbox.extents(space.query('*[layer=="Cut"]')).size
    assert drawing.units == 1 and abs(size.x * 25.4 - 100) < 1e-3, size


def check_svg(file: Path) -> None:
    page = file.with_suffix(".html")
    page.write_text(f'<meta charset="utf-8"><body>{file.read_text()}{SURVEY}')
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--dump-dom"]
    shown = run("chromium", *flags, f"--user-data-dir={file.parent / 'profile'}", page.as_uri())
    seen, texts = json.loads(html.unescape(re.findall(r"<body>(.*)</body>", shown, re.DOTALL)[0]))
    assert Counter(map(tuple, seen)) == {
        ("Cut", "path", "rgb(255, 0, 0)"): 2,
        ("Cut", "path", "rgb(0, 0, 255)"): 2,
        ("Bend", "path", "rgb(0, 255, 0)"): 2,
        (LAYER, "path", "rgb(255, 0, 255)"): 2,
        (LAYER, "text", "rgb(18, 52, 86)"): 2,
        ("packd-labels", "text", "rgb(123, 31, 162)"): 2,
    }, seen
    assert WORDS in texts, texts


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        draw(folder / "plate.dxf")
        flags = ["--stock", "5x5in", "--copies", "2", "--rotations", "0", "--effort", "2"]
        run(PACKD, "solve", "nest", folder / "plate.dxf", *flags, "--out-dir", folder)
        check_dxf(folder / "sheet-01-x1.dxf")
        check_svg(folder / "sheet-01-x1.svg")
    print("ezdxf and Chromium read a nest with its layers and colours")


if __name__ == "__main__":
    main()
