#!/usr/bin/env python3
"""Check a schedule's outputs with the programs that will read them, and its input as Excel saves it.

usage: tests/schedule_readers.py [PACKD]

Needs `pip install icalendar recurring-ical-events openpyxl` and Debian's xmltv-util and liquidsoap.
"""

import json
import subprocess
import sys
import tempfile
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import icalendar
import openpyxl
import recurring_ical_events

Json = dict[str, Any]
PACKD = sys.argv[1] if len(sys.argv) > 1 else "target/debug/packd"
ZONE = "Europe/Berlin"
NAMES = ["=SUM(A1)", "<script>&amp;", '#{1 + 1} "x" \\', "a;b,c", "Kyerɛ W'adwen " * 9 + "日本"]


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, check=False, env={"PATH": "/usr/bin:/bin", "TZ": "UTC"})
    assert done.returncode == 0, (command, done.stdout, done.stderr)
    return done.stdout.decode()


def solve(file: Path, *flags: str) -> str:
    return run(Path(PACKD).resolve(), "solve", "schedule", file, "--effort", "100", *flags)


def request(days: list[str]) -> Json:
    """A night that runs into the next day, and names that mean something in one form or another."""
    night = {"name": "Night shift", "day": days[0], "start": "20:00", "minutes": 420}
    programmes = [{"name": name, "minutes": 95, "count": 2} for name in NAMES]
    return {"days": days, "open": "04:00", "close": "28:00", "fixed": [night], "programmes": programmes}


def airings(file: Path) -> list[tuple[str, datetime, datetime]]:
    found = []
    for slot in json.loads(solve(file))["slots"]:
        hours, minutes = map(int, slot["start"].split(":"))
        start = datetime.fromisoformat(slot["day"]).replace(tzinfo=ZoneInfo(ZONE)) + timedelta(hours=hours, minutes=minutes)
        found.append((slot["name"], start.astimezone(UTC), (start + timedelta(minutes=slot["minutes"])).astimezone(UTC)))
    return found


def check_calendar(file: Path) -> None:
    events = icalendar.Calendar.from_ical(solve(file, "--format", "ics", "--zone", ZONE)).walk("VEVENT")
    assert [(event["SUMMARY"], event["DTSTART"].dt, event["DTEND"].dt) for event in events] == airings(file)
    assert len({event["UID"] for event in events}) == len(events)


def check_guide(file: Path) -> None:
    guide = file.with_suffix(".xml")
    guide.write_text(solve(file, "--format", "xmltv", "--zone", ZONE), encoding="utf-8")
    assert "Validated ok" in run("tv_validate_file", "--dtd-file", "/usr/share/xmltv/xmltv.dtd", guide)
    read = [
        (entry.findtext("title"), *(datetime.strptime(entry.attrib[end], "%Y%m%d%H%M%S %z") for end in ("start", "stop")))
        for entry in ElementTree.parse(guide).iter("programme")
    ]
    assert read == airings(file)


def check_script(file: Path) -> None:
    """`--check` also runs the script's top level, so it can print the names that it was given."""
    script, text = file.with_suffix(".liq"), solve(file, "--format", "liquidsoap")
    head = "def air(includes, start, stop, folder, name, ~first=null()) =\n"
    script.write_text(text.replace(head, head + 'print("name " ^ name)\n'), encoding="utf-8")
    printed = run("liquidsoap", "--check", script).splitlines()
    assert {line[5:] for line in printed if line.startswith("name ")} == {"Night shift", *NAMES}


def check_rules(folder: Path) -> None:
    """Unfolded by another program, the calendar's rules give what the guide lists for a year."""
    file = folder / "station.csv"
    more = "Books,last Sun,03:00,04:30\nOwls,2nd Sat,26:00,27:00\nVote,2027-03-16,21:00,23:00\n"
    file.write_text((Path(__file__).parent.parent / "examples/station.csv").read_text() + more)
    flags = ["--zone", ZONE, "--from", "2026-12-14"]
    guide = ElementTree.fromstring(solve(file, "--format", "xmltv", "--weeks", "53", *flags))
    listed = [
        (*(datetime.strptime(entry.attrib[end], "%Y%m%d%H%M%S %z") for end in ("start", "stop")), entry.findtext("title"))
        for entry in guide.iter("programme")
    ]
    for weeks in ([], ["--weeks", "53"]):
        calendar = icalendar.Calendar.from_ical(solve(file, "--format", "ics", *flags, *weeks))
        assert len(calendar.walk("VEVENT")) < len(listed) / 10
        events = recurring_ical_events.of(calendar).between(listed[0][0], listed[-1][1])
        unfolded = [(event["DTSTART"].dt.astimezone(UTC), event["DTEND"].dt.astimezone(UTC), event["SUMMARY"]) for event in events]
        assert sorted(unfolded) == listed, set(unfolded) ^ set(listed)


def check_printed_grid(folder: Path) -> None:
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    for row in [["Our week"], [None, "Monday", "Tuesday"], [time(6), "Dawn"], [time(7), "Talk", "Jazz"], [time(8), None, "Folk"]]:
        sheet.append(row)
    for cells in ("A1:C1", "B3:C3", "B4:B5"):
        sheet.merge_cells(cells)
    book.save(folder / "grid.xlsx")
    slots = json.loads(solve(folder / "grid.xlsx"))["slots"]
    assert [(slot["name"], slot["minutes"]) for slot in slots] == [("Dawn", 60), ("Talk", 120), ("Dawn", 60), ("Jazz", 60), ("Folk", 60)]


def check_workbook(folder: Path) -> None:
    book = openpyxl.Workbook()
    for row in [
        ["Spring schedule"],
        ["Date", "Start", "Programme", "Duration"],
        [date(2027, 1, 4), time(6, 10), "News", time(1, 30)],
        [date(2027, 1, 5), timedelta(hours=25), "Night", timedelta(minutes=20)],
        [date(2027, 1, 5), 0.25, "Dawn", 45],
    ]:
        book.worksheets[0].append(row)
    book.save(folder / "week.xlsx")
    slots = json.loads(solve(folder / "week.xlsx"))["slots"]
    assert [(slot["name"], slot["day"], slot["start"], slot["minutes"]) for slot in slots] == [
        ("News", "2027-01-04", "06:10", 90),
        ("Dawn", "2027-01-05", "06:00", 45),
        ("Night", "2027-01-05", "25:00", 20),
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        file = Path(name) / "week.json"
        # The nights in which summer time begins and ends.
        for days in (["2027-03-27", "2027-03-28"], ["2027-10-30", "2027-10-31"]):
            file.write_text(json.dumps(request(days)))
            check_calendar(file)
            check_guide(file)
        check_script(file)
        file.write_text(json.dumps(request(["sat", "sun"])))
        check_script(file)
        check_rules(Path(name))
        check_workbook(Path(name))
        check_printed_grid(Path(name))
    print("icalendar, tv_validate_file, liquidsoap and openpyxl agree with packd")


if __name__ == "__main__":
    main()
