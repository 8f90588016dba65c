#!/usr/bin/env python3
"""Be the primary host of packd's Sparkplug B node, and read it with Eclipse Tahu's JavaScript decoder.

usage: tests/sparkplug_host.py [PACKD]

Needs `pip install paho-mqtt`, Mosquitto, and Node.js with npm's `sparkplug-payload` in `NODE_PATH`.
"""

import json
import queue
import subprocess
import sys
from datetime import datetime
from pathlib import Path

from daemon_process import QUICK, Daemon, eventually, mosquitto
from paho.mqtt import client as mqtt

DEVICES = Path(__file__).parent.parent / "examples/mqtt_devices.py"
DECODE = """
const tahu = require("sparkplug-payload").get("spBv1.0");
const plain = (_, value) => (value && value.toNumber ? value.toNumber() : value);
require("readline").createInterface({ input: process.stdin }).on("line", (hex) => {
    console.log(JSON.stringify(tahu.decodePayload(Buffer.from(hex, "hex")), plain));
});
"""
WEEK = "monday tuesday wednesday thursday friday saturday sunday".split()


class Host:
    def __init__(self, port, decoder):
        self.inbox, self.decoder, self.metrics = queue.Queue(), decoder, {}
        self.client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        self.client.on_message = lambda _, __, message: self.inbox.put(message)
        self.client.connect("127.0.0.1", port)
        self.client.subscribe("spBv1.0/plant/#", 1)
        self.client.loop_start()

    def send(self, topic, retain=False, **payload):
        self.client.publish(topic, json.dumps(payload), 1, retain).wait_for_publish(60)

    def say(self, online, timestamp):
        self.send("spBv1.0/STATE/scada1", retain=True, online=online, timestamp=timestamp)

    def take(self):
        """Gives the next message's kind, and keeps each device's metrics as it leaves them."""
        message = self.inbox.get(timeout=60)
        print(message.payload.hex(), file=self.decoder.stdin, flush=True)
        _, _, kind, *_, device = message.topic.split("/")
        for metric in json.loads(self.decoder.stdout.readline())["metrics"]:
            known = self.metrics.setdefault(device, {}).setdefault(metric["name"], metric)
            assert metric["type"] == known["type"], metric
            known["value"] = metric["value"]
        return kind

    def follow_until(self, device, name, wanted):
        while not wanted(self.metrics.get(device, {}).get(name, {}).get("value")):
            assert self.take() != "NDEATH"


def follow(port, host):
    settings = f"sparkplug = {{ group = 'plant', primary_host = 'scada1' }}\n{QUICK}[cells.planning]"
    host.say(False, 100)
    with Daemon(settings, broker=port) as daemon:
        eventually("the node's connection", lambda: "waits for its primary host" in daemon.log.read_text())
        pack = [sys.executable, DEVICES, "--port", str(port), "--fish", "2"]
        subprocess.run(pack, stdout=subprocess.DEVNULL, timeout=60, check=True)
        daemon.await_packed(2)
        assert host.inbox.empty()
        host.say(True, 200)
        assert [host.take() for _ in range(3)] == ["NBIRTH", "DBIRTH", "DBIRTH"]
        line = host.metrics["line1"]
        assert line["fish_packed"]["value"] == 2
        assert [line[name]["properties"]["engUnit"]["value"] for name in ("container_mass", "decision_ms", "rate")] == ["kg", "ms", "1/min"]

        # The will of the host's earlier connection ends nothing.
        host.say(False, 100)
        host.send("packd/line1/in/operator", action="pause")
        host.follow_until("line1", "status", lambda status: status == "paused")
        host.send("packd/planning/in/schedule", days=WEEK, open="06:00", close="08:00", effort=1, programmes=[{"name": "News", "minutes": 60, "count": 7}])
        eventually("the schedule", lambda: daemon.get("/api/cells")["cells"][1]["state"]["jobs_done"])
        host.send("packd/planning/in/activate", time_zone="Europe/Oslo")
        host.follow_until("planning", "next_start", bool)
        state, plans = (cell["state"] for cell in daemon.get("/api/cells")["cells"])
        assert {name: metric["value"] for name, metric in line.items()} == state and line["placed_at"]["type"] == "DateTime"
        start = host.metrics["planning"]["next_start"]
        assert (start["type"], start["value"]) == ("DateTime", datetime.fromisoformat(plans["next_start"]).timestamp() * 1000)

        # The second death is the will, which the broker publishes only after reason code 0x04.
        host.say(False, 200)
        while host.take() != "NDEATH":
            pass
        assert host.take() == "NDEATH" and host.metrics["edge"]["bdSeq"]["value"] == 0
        host.say(True, 300)
        assert host.take() == "NBIRTH" and host.metrics["edge"]["bdSeq"]["value"] == 1


if __name__ == "__main__":
    with mosquitto() as port, subprocess.Popen(["node", "-e", DECODE], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as decoder:
        follow(port, Host(port, decoder))
    print("ok")
