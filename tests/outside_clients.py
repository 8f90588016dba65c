#!/usr/bin/env python3
"""Run the examples against the binary, a pymodbus PLC through kills and cuts, and packd on amqtt.

usage: tests/outside_clients.py [PACKD]

Needs `pip install amqtt paho-mqtt pymodbus`.
"""

import contextlib
import io
import logging
import random
import shlex
import socket
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

from daemon_process import PACKD, Daemon, eventually, free_port

EXAMPLES = Path(__file__).parent.parent / "examples"
sys.path.append(str(EXAMPLES))
import modbus_plc  # noqa: E402


def run_example(name, port, daemon, packed):
    command = [sys.executable, EXAMPLES / name, "--port", str(port), "--fish", "40"]
    printed = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    assert printed.count("robot") == 40 and "error" not in printed, printed
    daemon.await_packed(packed)


def test_the_examples_pack_fish():
    with Daemon() as daemon:
        run_example("mqtt_devices.py", daemon.mqtt, daemon, 40)
        run_example("modbus_plc.py", daemon.modbus, daemon, 80)
        daemon.assert_replays()


def test_the_first_steps_lead_through_a_fault_to_a_salted_layer():
    with Daemon() as daemon:
        steps = (EXAMPLES.parent / "docs/getting-started.md").read_text().splitlines()
        device, answer = (next(shlex.split(line) for line in steps if word in line) for word in ("--jam-at", "not_placed"))
        with subprocess.Popen([sys.executable, EXAMPLES.parent / device[1], *device[2:], "--port", str(daemon.mqtt)], stdout=subprocess.DEVNULL) as line:
            try:
                eventually("the jam", lambda: "jammed" in daemon.get("/api/cells")["cells"][0]["state"]["fault"])
                subprocess.run([*answer, "-h", "127.0.0.1", "-p", str(daemon.mqtt)], check=True)
                assert line.wait(60) == 0
            finally:
                line.kill()
        daemon.await_packed(30)
        assert daemon.get("/api/cells")["cells"][0]["state"]["layers_closed"] >= 1


class WatchedPlc(modbus_plc.Plc):
    """It notes every move, and takes a moment over each."""

    def __init__(self, port):
        super().__init__("127.0.0.1", port)
        self.moves = []

    def move(self, device):
        super().move(device)
        self.moves.append((device, self.long(modbus_plc.ROBOT_X), self.long(modbus_plc.ROBOT_X + 2)))
        time.sleep(0.01)


def test_a_plc_moves_each_fish_once_through_kills_and_cuts():
    fish, faults = 300, ["kill", "cut"] * 20
    random.seed(1)
    random.shuffle(faults)
    logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
    with Daemon() as daemon, contextlib.redirect_stdout(io.StringIO()):
        plc, begun = WatchedPlc(daemon.modbus), threading.Semaphore(0)

        def work():
            for number in range(1, fish + 1):
                if number % 7 == 0 and number <= 7 * len(faults):
                    begun.acquire()
                plc.pack(number)
            while plc.registers[111] != fish:
                plc.scan()

        def cut():
            with contextlib.suppress(AttributeError, OSError):
                plc.client.socket.shutdown(socket.SHUT_RDWR)
                return True

        worker = threading.Thread(target=work, daemon=True)
        worker.start()
        for index, fault in enumerate(faults, 1):
            begun.release()
            eventually(f"fish {7 * index - 1}", lambda index=index: len(plc.placed) >= 7 * index - 1)
            time.sleep(random.random() / 10)
            if fault == "kill":
                daemon.kill()
                daemon.start()
            else:
                eventually("a connection to cut", cut)
        worker.join(120)
        assert not worker.is_alive() and plc.placed == list(range(1, fish + 1)), plc.placed
        with contextlib.closing(sqlite3.connect(daemon.db)) as db:
            commanded = db.execute("SELECT device, status FROM commands ORDER BY rowid").fetchall()
            recorded = db.execute("SELECT round(x * 100), round(y * 100) FROM fish WHERE status = 'placed' ORDER BY number").fetchall()
        for device in modbus_plc.DEVICES:
            moves = [(device, "done") for moved, *_ in plc.moves if moved == device]
            assert moves and moves == [command for command in commanded if command[0] == device], device
        assert recorded == [(x, y) for device, x, y in plc.moves if device == "robot"]
        daemon.assert_replays()


def test_packd_runs_on_a_broker_of_version_3_1_1():
    port = free_port()
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as settings:
        settings.write(f"listeners:\n  default:\n    type: tcp\n    bind: 127.0.0.1:{port}\n")
        settings.write("plugins:\n  amqtt.plugins.authentication.AnonymousAuthPlugin:\n    allow_anonymous: true\n")
        settings.flush()
        with subprocess.Popen([Path(sys.executable).parent / "amqtt", "-c", settings.name], stderr=subprocess.DEVNULL) as broker:
            try:
                with Daemon(broker=port) as daemon:
                    run_example("mqtt_devices.py", port, daemon, 40)
                    assert "speaks only MQTT 3.1.1" in daemon.log.read_text()
                    daemon.assert_replays()
                report = subprocess.check_output([PACKD, "check-broker", "--broker", f"mqtt://127.0.0.1:{port}"], text=True)
                assert "lacks  MQTT 5" in report and "has    retained messages" in report, report
            finally:
                broker.kill()


if __name__ == "__main__":
    for name, test in list(globals().items()):
        if name.startswith("test_"):
            test()
            print("ok", name)
