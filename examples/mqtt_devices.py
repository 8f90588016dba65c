#!/usr/bin/env python3
"""The camera, conveyor, robot, salter and truck of a fish cell, over MQTT.

Start `packd run`, and then this. It needs `pip install paho-mqtt`.
"""

import argparse
import json
import queue
import random
import time
from typing import Any

import paho.mqtt.client as mqtt
from paho.mqtt.enums import CallbackAPIVersion

Json = dict[str, Any]
REPEAT_AFTER = 2  # seconds


class Devices:
    def __init__(self, host: str, port: int, cell: str, jams_at: int) -> None:
        self.jams_at = jams_at
        self.root = f"packd/{cell}"
        self.inbox: queue.Queue[mqtt.MQTTMessage] = queue.Queue()
        self.answers: dict[str, Json] = {}
        self.handled: set[str] = set()
        self.belt_runs = True
        # Each event with the time at which it was last sent, until its receipt comes.
        self.unreceipted: dict[tuple[str, str], tuple[Json, float]] = {}
        self.client = mqtt.Client(CallbackAPIVersion.VERSION2)
        self.client.on_connect = lambda client, *_: client.subscribe([(f"{self.root}/out/#", 1), (f"{self.root}/receipt", 1)])
        self.client.on_message = lambda _client, _data, message: self.inbox.put(message)
        self.client.connect(host, port)
        self.client.loop_start()

    def report(self, source: str, event: Json) -> None:
        self.unreceipted[f"{self.root}/in/{source}", event["id"]] = event, 0

    def obey(self, device: str, command: Json) -> None:
        def answer(body: Json) -> None:
            self.client.publish(f"{self.root}/in/{device}", json.dumps({"command": command["id"], **body}), qos=1)

        # A command may come more than once. It is done once, and answered every time.
        if command["id"] not in self.answers:
            answer({"status": "ack"})
            print(device, json.dumps(command), flush=True)  # A real device moves here.
            self.answers[command["id"]] = {"status": "done"}
            if device == "robot" and command["fish"] not in self.handled:
                self.handled.add(command["fish"])
                if len(self.handled) == self.jams_at:
                    self.answers[command["id"]] = {"status": "failed", "reason": "the gripper has jammed"}
                    self.belt_runs = False
            elif device == "conveyor":
                self.belt_runs = command["action"] == "run"
        answer(self.answers[command["id"]])

    def step(self) -> None:
        for (topic, name), (event, sent_at) in self.unreceipted.items():
            if time.time() - sent_at > REPEAT_AFTER:
                self.client.publish(topic, json.dumps(event), qos=1)
                self.unreceipted[topic, name] = event, time.time()
        try:
            message = self.inbox.get(timeout=0.2)
        except queue.Empty:
            return
        if message.retain:  # No command is. Some brokers send other topics' messages unasked.
            return
        leaf, body = message.topic.rsplit("/", 1)[1], json.loads(message.payload)
        if leaf == "receipt":
            self.unreceipted.pop((body["topic"], body["id"]), None)
        elif leaf == "error":
            print("error", body["message"], flush=True)
        else:
            self.obey(leaf, body)

    def pack(self, fish: str) -> None:
        length = random.randint(350, 650)
        self.report("camera", {"id": fish, "length": length, "width": round(length * 0.55)})
        while self.unreceipted or not self.belt_runs:
            self.step()
        self.report("conveyor", {"id": fish, "event": "arrived", "fish": fish})
        while fish not in self.handled:
            self.step()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=1883)
    parser.add_argument("--cell", default="line1")
    parser.add_argument("--fish", type=int, default=30)
    parser.add_argument("--jam-at", type=int, default=0, metavar="N", help="the robot fails on this fish, once")
    args = parser.parse_args()
    devices = Devices(args.host, args.port, args.cell, args.jam_at)
    for number in range(args.fish):
        devices.pack(f"{time.strftime('%H%M%S')}-{number}")
    time.sleep(0.5)  # Lets the last answer leave.
