#!/usr/bin/env python3
"""How many bytes a fish cell writes to its disk for each fish. Needs paho-mqtt, and Linux.

The devices answer one message at a time, as on a real line, so that no two share a transaction.
"""

import argparse
import json
import math
import queue
import random
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import paho.mqtt.client as mqtt
from paho.mqtt.enums import CallbackAPIVersion

Json = dict[str, Any]


def measurement(number: int, points: int, rng: random.Random) -> Json:
    length = rng.uniform(400, 600)
    turns = [2 * math.pi * point / points for point in range(points)]
    outline = [[round(length / 2 * math.cos(turn), 1), round(length / 4 * math.sin(turn) + rng.uniform(-1, 1), 1)] for turn in turns]
    return {"id": f"f{number}", "length": round(length), "width": round(length / 2), "mass": 1.3, "outline": outline}


class Line:
    def __init__(self, port: int) -> None:
        self.inbox: queue.Queue[mqtt.MQTTMessage] = queue.Queue()
        self.commands: list[tuple[str, Json]] = []
        self.sent = 0
        self.client = mqtt.Client(CallbackAPIVersion.VERSION2)
        self.client.on_message = lambda _client, _data, message: self.inbox.put(message)
        self.client.connect("127.0.0.1", port)
        self.client.subscribe([("packd/line1/out/#", 1), ("packd/line1/receipt", 1)])
        self.client.loop_start()

    def hear(self) -> Json:
        message = self.inbox.get(timeout=120)
        body: Json = json.loads(message.payload)
        if message.topic.endswith("error"):
            raise SystemExit(f"packd reports {body}")
        if "action" in body:
            self.commands.append((message.topic.rsplit("/", 1)[1], body))
        return body

    def send(self, source: str, payload: Json) -> None:
        self.sent += 1
        payload = {"id": self.sent, **payload}
        self.client.publish(f"packd/line1/in/{source}", json.dumps(payload), qos=1)
        while self.hear() != {"id": payload["id"], "topic": f"packd/line1/in/{source}"}:
            pass

    def pack(self, fish: str) -> None:
        self.send("conveyor", {"event": "arrived", "fish": fish})
        command: Json = {}
        while command.get("fish") != fish:
            while not self.commands:
                self.hear()
            device, command = self.commands.pop(0)
            for status in ("ack", "done"):
                self.send(device, {"command": command["id"], "status": status})


def written(pid: int) -> int:
    counts = dict(line.split(": ") for line in Path(f"/proc/{pid}/io").read_text().splitlines())
    return int(counts["write_bytes"])


def kilobytes_a_fish(packd: str, points: int, on_belt: int, fish: int) -> float:
    rng = random.Random(1)
    # Beside the binary, since a temporary folder may be in memory.
    with tempfile.TemporaryDirectory(dir=Path(packd).parent) as folder:
        settings = Path(folder, "packd.toml")
        settings.write_text("[cells.line1]\neffort = 1\ntimeouts = { ack = 120, robot = 120 }\n")
        flags = ["--listen", "127.0.0.1:0", "--websocket", "off", "--http", "off", "--log-format", "json"]
        command = [packd, "run", "--config", str(settings), "--db", f"{folder}/packd.db", *flags]
        with subprocess.Popen(command, stderr=subprocess.PIPE) as daemon:
            assert daemon.stderr
            try:
                line = Line(int(json.loads(daemon.stderr.readline())["broker"].rsplit(":")[-1]))
                for number in range(on_belt - 1):
                    line.client.publish("packd/line1/in/camera", json.dumps(measurement(number, points, rng)), qos=1)
                line.send("camera", measurement(on_belt - 1, points, rng))
                before = written(daemon.pid)
                for number in range(fish):
                    line.send("camera", measurement(on_belt + number, points, rng))
                    line.pack(f"f{number}")
                return (written(daemon.pid) - before) / fish / 1000
            finally:
                daemon.terminate()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packd", nargs="?", default="target/release/packd")
    parser.add_argument("--fish", type=int, default=300)
    parser.add_argument("--points", type=int, nargs="+", default=[0, 300], help="of an outline; 0 for triangles")
    parser.add_argument("--belt", type=int, nargs="+", default=[8, 800], help="how many fish are on the belt")
    args = parser.parse_args()
    for points in args.points:
        for on_belt in args.belt:
            print(f"{points} points, {on_belt} on the belt: {kilobytes_a_fish(args.packd, points, on_belt, args.fish):.0f} KB a fish", flush=True)
