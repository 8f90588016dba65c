#!/usr/bin/env python3
"""Follow packd's Sparkplug B node with pysparkplug, through birth, data, rebirth and death.

usage: tests/sparkplug_reader.py [PACKD]

Needs `pip install pysparkplug` and Mosquitto.
"""

import json
import queue

import pysparkplug as psp
from daemon_process import Daemon, eventually, mosquitto
from paho.mqtt.publish import single


class Host:
    """It checks the sequence numbers, and keeps each device's metrics as the messages leave them."""

    def __init__(self, port):
        self.inbox, self.seq, self.metrics = queue.Queue(), None, {}
        self.client = psp.Client()
        self.client.subscribe(psp.Topic.from_str("spBv1.0/plant/#"), psp.QoS.AT_LEAST_ONCE, lambda _, message: self.inbox.put(message))
        self.client.connect("127.0.0.1", port=port)
        # The echo of its own message shows that it is subscribed.
        eventually("the subscription", lambda: self.ask_for_rebirth() or not self.inbox.empty())

    def ask_for_rebirth(self):
        now = psp.get_current_timestamp()
        rebirth = psp.Metric(timestamp=now, name="Node Control/Rebirth", datatype=psp.DataType.BOOLEAN, value=True)
        command = psp.Message(psp.Topic.from_str("spBv1.0/plant/NCMD/edge"), psp.NCmd(now, (rebirth,)), psp.QoS.AT_MOST_ONCE, False)
        if self.client._client.is_connected():
            self.client.publish(command, include_dtypes=True)

    def expect(self, ending):
        while True:
            message = self.inbox.get(timeout=60)
            kind, payload = message.topic.message_type.name, message.payload
            assert not message.retain and message.qos == (kind == "NDEATH"), message
            if kind == "NBIRTH":
                self.seq, self.metrics = -1, {}
            if kind not in ("NCMD", "NDEATH"):
                self.seq = (self.seq + 1) % 256
                assert payload.seq == self.seq and all(metric.timestamp for metric in payload.metrics), message
                known = self.metrics.setdefault(message.topic.device_id, {})
                assert "BIRTH" in kind or all(known[metric.name] != metric.value for metric in payload.metrics), message
                known.update({metric.name: metric.value for metric in payload.metrics})
            if str(message.topic).endswith(ending):
                return payload

    def expect_births(self):
        for ending in ("NBIRTH/edge", "DBIRTH/edge/line1", "DBIRTH/edge/planning"):
            self.expect(ending)
        assert self.metrics[None]["Node Control/Rebirth"] is False and self.metrics[None]["broker"] is True
        return self.metrics[None]["bdSeq"]


def follow(port):
    host = Host(port)
    with Daemon("sparkplug.group = 'plant'", broker=port) as daemon:
        assert host.expect_births() == 0 and host.metrics["line1"]["status"] == "running"
        for source, payload in [("camera", {"id": "a", "length": 480, "width": 264}), ("operator", {"action": "pause"})]:
            single(f"packd/line1/in/{source}", json.dumps(payload), qos=1, hostname="127.0.0.1", port=port)
        while host.metrics["line1"]["status"] != "paused":
            host.expect("DDATA/edge/line1")
        states = {cell["name"]: cell["state"] for cell in daemon.get("/api/cells")["cells"]}
        # An instant that has not come is null.
        states["line1"]["placed_at"] = None
        states["planning"] |= dict.fromkeys(["now_start", "now_end", "next_start"])
        assert all(host.metrics[cell] == state for cell, state in states.items()) and states["line1"]["queue"] == 1

        host.ask_for_rebirth()
        assert host.expect_births() == 0 and host.metrics["line1"]["queue"] == 1
        daemon.kill()
        assert host.expect("NDEATH/edge").bd_seq_metric.value == 0
        daemon.start()
        assert host.expect_births() == 1
        daemon.process.terminate()
        assert host.expect("NDEATH/edge").bd_seq_metric.value == 1


if __name__ == "__main__":
    with mosquitto() as port:
        follow(port)
    print("ok")
