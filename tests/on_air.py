#!/usr/bin/env python3
"""Run packd's scripts in Liquidsoap on generated tones, and check what was heard, and when.

usage: tests/on_air.py [PACKD]

Needs `pip install paho-mqtt` and Debian's liquidsoap.
"""

import json
import math
import os
import struct
import subprocess
import tempfile
import wave
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import paho.mqtt.client as mqtt
from daemon_process import PACKD, QUICK, Daemon, eventually
from paho.mqtt.enums import CallbackAPIVersion

RATE, FILLER, ZONE = 8000, 200, "Europe/Oslo"
SETTINGS = f"settings.init.allow_root.set(true)\nsettings.frame.audio.samplerate.set({RATE})\n"
WEEK = """Programme,Day,Start,End,Weeks
Serial,Sun,23:58,23:59
Long play,Sun,23:59,00:02
News,Mon,00:00,00:01
Serial,Mon,00:02,00:03
Long play,Mon,00:04,00:05
Folk,Mon,00:05,00:06,2nd and 4th
Blues,Mon,00:05,00:06,1st and 3rd
Serial,Mon,00:06,00:08
Vote,2027-01-04,00:06,00:07
"""


def record(file: Path, *tones: tuple[int, int]) -> None:
    """Each tone is a pitch and its seconds."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with wave.open(str(file), "wb") as sound:
        sound.setparams((1, 2, RATE, 0, "NONE", ""))
        for pitch, seconds in tones:
            second = (round(9000 * math.sin(2 * math.pi * pitch * n / RATE + 0.1)) for n in range(RATE))
            sound.writeframes(struct.pack(f"<{RATE}h", *second) * seconds)


def pitches(file: Path) -> list[int]:
    """Of each second of a stereo recording, to the nearest 100 Hz, from its middle."""
    data = file.read_bytes()[44:] if file.exists() else b""
    left = array("h", data[: len(data) // 4 * 4])[::2]
    middles = (left[start + RATE // 4 : start + 3 * RATE // 4] for start in range(0, len(left) - RATE + 1, RATE))
    return [round(2 * sum(a < 0 <= b for a, b in pairwise(middle)), -2) for middle in middles]


def play_timetable(folder: Path, start: str, seconds: int) -> list[tuple[int, int]]:
    """Each pitch heard with its seconds. The sound is the clock, so a busy machine changes nothing."""
    begun = datetime.fromisoformat(start).replace(tzinfo=ZoneInfo(ZONE)).timestamp()
    (folder / "run.liq").write_text(f"""{SETTINGS}%include "week.liq"
wall_clock := fun () -> {begun} + radio.time()
def step() =
  if radio.time() > 300. and file.exists("new.wav") then ignore(process.run("mv new.wav programmes/serial/0.wav")) end
  if radio.time() > {seconds}. then shutdown() end
end
clock.assign_new(sync="none", [radio])
output.dummy(source.on_frame(radio, step))
""")
    environment = os.environ | {"RADIO_OUTPUT": "heard.wav", "TZ": "UTC"}
    done = subprocess.run(["liquidsoap", "run.liq"], cwd=folder, env=environment, capture_output=True, timeout=300, check=False)
    assert done.returncode == 0, done.stdout[-3000:]
    return [(pitch, len(list(run))) for pitch, run in groupby(pitches(folder / "heard.wav")[:seconds])]


def check_timetable(folder: Path) -> None:
    for name, tones in {
        "filler/music.wav": [(FILLER, 100)],
        "programmes/serial/part 2.wav": [(300, 20)],
        "programmes/serial/part 10.wav": [(400, 20)],
        "programmes/long-play/a.wav": [(500, 50), (600, 20), (700, 200)],
        "programmes/long-play/b.wav": [(800, 10), (900, 200)],
        "programmes/news/now.wav": [(1000, 30)],
        "programmes/folk/1.wav": [(1100, 60)],
        "programmes/blues/1.wav": [(1200, 70)],
        "programmes/vote/1.wav": [(1300, 70)],
        "new.wav": [(1400, 70)],
    }.items():
        record(folder / name, *tones)
    (folder / "programmes/serial/a note.txt").write_text("Not a sound")
    command = [PACKD, "solve", "schedule", "-", "--format", "liquidsoap", "--zone", ZONE]
    (folder / "week.liq").write_text(subprocess.check_output(command, input=WEEK, text=True, stderr=subprocess.DEVNULL))
    heard = play_timetable(folder, "2027-01-03T23:57:50", 580)
    assert heard == [
        (FILLER, 10),
        *[(300, 20), (FILLER, 40)],  # A short episode, and filler after it.
        *[(500, 50), (600, 10)],
        *[(1000, 30), (FILLER, 30)],  # The bulletin, at midnight.
        *[(600, 10), (700, 50)],  # The show resumes where it was, and is cut at its end.
        *[(400, 20), (FILLER, 100)],  # The next episode, and a free minute.
        *[(800, 10), (900, 50)],  # The next long one, from its top.
        (1200, 60),  # It is the month's first Monday.
        (1300, 60),  # The special.
        (1400, 30),  # A file that came while it ran.
    ], heard
    # A restart goes on within the episode, and a week later the oldest one has its turn again.
    assert play_timetable(folder, "2027-01-04T00:07:50", 20) == [(1400, 10), (FILLER, 10)]
    assert play_timetable(folder, "2027-01-11T00:05:55", 15) == [(1100, 5), (300, 10)]


def check_rules(folder: Path) -> None:
    """The days on which the script finds each slot due, counted from 1 December 2027, a Wednesday."""
    expected = {
        "last Tue": [27, 55, 90],
        "5th Wed": [28],
        "Thu every 3 weeks from 2027-12-03": [8, 29, 50, 71, 92],
        "Fri from 2027-12-10 until 2028-01-07 except 2027-12-24": [9, 16, 30, 37],
        "2028-02-29": [90],
    }
    fixed = [{"name": day, "day": day, "start": "06:00", "minutes": 5} for day in expected]
    request = {"days": ["tue", "wed", "thu", "fri"], "open": "06:00", "close": "07:00", "fixed": fixed}
    script = subprocess.check_output([PACKD, "solve", "schedule", "-", "--format", "liquidsoap"], input=json.dumps(request), text=True)
    (folder / "rules.liq").write_text(script + """
def due(slot) = list.filter(fun (n) -> slot.includes(date(2027, 12, 1) + n), list.init(100, fun (n) -> n)) end
list.iter(fun (slot) -> print("#{slot.name}|#{due(slot)}"), !slots)
""")
    printed = subprocess.check_output(["liquidsoap", "--check", "rules.liq"], cwd=folder, text=True).splitlines()
    assert {line.split("|")[0]: json.loads(line.split("|")[1]) for line in printed if "|" in line} == expected, printed


@contextmanager
def running(folder: Path, *command: str) -> Iterator[None]:
    environment = os.environ | {"RADIO_OUTPUT": "live.wav"}
    with (folder / "log").open("a") as log, subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log) as process:
        try:
            yield
        except AssertionError:
            print((folder / "log").read_text()[-4000:])
            raise
        finally:
            process.kill()


def check_daemon(folder: Path) -> None:
    """It waits for each thing to happen, and never for a time."""
    record(folder / "filler/music.wav", (FILLER, 600))
    for name, pitch in {"talk/1": 300, "talk/2": 400, "música-1/1": 500, "música-1/2": 600}.items():
        record(folder / f"programmes/{name}.wav", (pitch, 600))
    (folder / "studio.liq").write_text(subprocess.check_output([PACKD, "studio", "--script"], text=True))
    (folder / "run.liq").write_text(f'{SETTINGS}%include "studio.liq"\n')
    # A zone in which midnight is hours away.
    zone = "UTC" if 6 <= datetime.now(UTC).hour < 18 else "Etc/GMT-12"

    def state() -> dict[str, Any]:
        return next(cell["state"] for cell in daemon.get("/api/cells")["cells"] if "playout_fault" in cell["state"])

    def put_on_air(version: int, *names: str) -> None:
        days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
        programmes = [{"name": name, "minutes": 1440, "count": 7} for name in names]
        request = {"days": days, "open": "00:00", "close": "24:00", "programmes": programmes}
        planner.publish("packd/planning/in/schedule", json.dumps(request), qos=1)
        eventually("a schedule", lambda: state()["jobs_done"] == version)
        activation = json.dumps({"time_zone": zone, "version": version})
        planner.publish("packd/planning/in/activate", activation, qos=1)
        eventually("its activation", lambda: state()["schedule_version"] == version)

    def hear(pitch: int) -> None:
        eventually(f"{pitch} Hz", lambda: pitches(folder / "live.wav")[-2:] == [pitch, pitch])

    def heard() -> list[int]:
        """Without the seconds in which one sound gave way to another."""
        steady = (a for a, b in pairwise(pitches(folder / "live.wav")) if a == b)
        return [pitch for pitch, _ in groupby(steady)]

    settings = QUICK + "[cells.planning]\nkind = 'jobs'\ntimeouts.ack = 0.5\ntimeouts.resends = 1\n"
    with Daemon(settings) as daemon, running(folder, str(Path(PACKD).resolve()), "studio", "--broker", f"mqtt://127.0.0.1:{daemon.mqtt}"):
        planner = mqtt.Client(CallbackAPIVersion.VERSION2)
        planner.connect("127.0.0.1", daemon.mqtt)
        planner.loop_start()
        put_on_air(1, "Talk")
        eventually("a fault while Liquidsoap is down", lambda: state()["playout_fault"])
        with running(folder, "liquidsoap", "run.liq"):
            hear(300)
            eventually("an acknowledgement", lambda: not state()["playout_fault"])
            put_on_air(2, "Música, #1")
            hear(500)
            assert heard()[-2:] == [300, 500], heard()
        (folder / "live.wav").unlink()
        with running(folder, "liquidsoap", "run.liq"):
            hear(500)
            put_on_air(3)
            hear(FILLER)
            put_on_air(4, "Nothing recorded")
            eventually("a refusal", lambda: "programmes/nothing-recorded has nothing to play" in state()["playout_fault"])
            assert heard() == [500, FILLER], heard()
        planner.disconnect()
        planner.loop_stop()
        daemon.assert_replays()


def main() -> None:
    for check in (check_timetable, check_rules, check_daemon):
        with tempfile.TemporaryDirectory() as name:
            check(Path(name))
    print("Liquidsoap plays what the timetable and the daemon say")


if __name__ == "__main__":
    main()
