"""A packd on free loopback ports, for the Python tests."""

import contextlib
import json
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

PACKD = sys.argv[1] if len(sys.argv) > 1 else "target/debug/packd"
QUICK = "[cells.line1]\neffort = 0\ncontainer.height = 300\n"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def eventually(what, probe):
    deadline = time.monotonic() + 60
    while not (found := probe()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.02)
    return found


@contextlib.contextmanager
def mosquitto():
    port = free_port()
    with subprocess.Popen(["mosquitto", "-p", str(port)], stderr=subprocess.DEVNULL) as broker:
        try:
            eventually("Mosquitto", lambda: is_listening(port))
            yield port
        finally:
            broker.kill()


class Daemon:
    def __init__(self, settings=QUICK, broker=None):
        self.scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self.scratch.name)
        self.mqtt, self.modbus, self.http = broker or free_port(), free_port(), free_port()
        (self.folder / "packd.toml").write_text(settings)
        self.db, self.log = self.folder / "packd.db", self.folder / "log"
        way = ["--broker", f"mqtt://127.0.0.1:{broker}"] if broker else ["--listen", f"127.0.0.1:{self.mqtt}", "--websocket", "off"]
        ports = ["--modbus", f"127.0.0.1:{self.modbus}", "--http", f"127.0.0.1:{self.http}"]
        self.command = [PACKD, "run", "--config", self.folder / "packd.toml", "--db", self.db, *way, *ports]

    def __enter__(self):
        try:
            self.start()
        except AssertionError:
            self.__exit__(True)
            raise
        return self

    def __exit__(self, failure, *_):
        self.kill()
        if failure:
            print(self.log.read_text()[-4000:], file=sys.stderr)
        self.scratch.cleanup()

    def get(self, path):
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://127.0.0.1:{self.http}{path}") as answer:
                return json.load(answer)
        except OSError:
            return None

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log)
        eventually("a healthy daemon", lambda: self.get("/healthz"))

    def kill(self):
        self.process.kill()
        self.process.wait()

    def await_packed(self, count):
        eventually(f"{count} fish", lambda: self.get("/api/cells")["cells"][0]["state"]["fish_packed"] == count)

    def assert_replays(self):
        log = subprocess.check_output([PACKD, "export", "--db", self.db])
        subprocess.run([PACKD, "replay", "-", "--check"], input=log, stdout=subprocess.DEVNULL, check=True)
