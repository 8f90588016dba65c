#!/usr/bin/env python3
"""Run two daemons on RabbitMQ, which sends no retained message to a wildcard and turns a dot into a slash.

usage: tests/rabbitmq.py [PACKD [PACKD_0_2_0]]

Needs `pip install paho-mqtt`, and RabbitMQ 4's `rabbitmq-server` and Erlang's `epmd` on the PATH.
"""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from daemon_process import PACKD, QUICK, Daemon, eventually, free_port, is_listening

DEVICES = Path(__file__).parent.parent / "examples/mqtt_devices.py"


@contextlib.contextmanager
def rabbitmq():
    port, names = free_port(), str(free_port())
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plugins").write_text("[rabbitmq_mqtt].")
        Path(folder, "rabbitmq.conf").write_text(f"listeners.tcp = none\nmqtt.listeners.tcp.1 = 127.0.0.1:{port}\nmqtt.sparkplug = true\n")
        settings = {
            "CONFIG_FILE": f"{folder}/rabbitmq.conf",
            "ENABLED_PLUGINS_FILE": f"{folder}/plugins",
            "MNESIA_BASE": folder,
            "LOG_BASE": folder,
            "NODENAME": "packd@localhost",
            "DIST_PORT": str(free_port()),
            "SERVER_ADDITIONAL_ERL_ARGS": "+S 1 -start_epmd false -kernel inet_dist_use_interface {127,0,0,1}",
        }
        variables = os.environ | {"HOME": folder, "ERL_EPMD_PORT": names} | {f"RABBITMQ_{name}": value for name, value in settings.items()}
        commands = [["epmd", "-address", "127.0.0.1", "-port", names], ["rabbitmq-server"]]
        started = [subprocess.Popen(command, env=variables, stdout=subprocess.DEVNULL, start_new_session=True) for command in commands]
        try:
            eventually("RabbitMQ", lambda: is_listening(port))
            yield port
        finally:
            for process in started:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()


def named(name, port, prefix="packd", program=PACKD):
    daemon = Daemon(f"name = '{name}'\nprefix = '{prefix}'\n{QUICK}", broker=port)
    daemon.command[0] = program
    return daemon


def assert_exits(daemon, cause):
    ended = subprocess.run(daemon.command, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 2 and cause in ended.stderr, ended.stderr


def test_a_live_owner_keeps_its_cell_and_a_dead_one_is_named(port):
    with named("a", port) as owner:
        assert_exits(named("b", port), "already serves this cell")
        assert_exits(named("a", port), "another packd on the broker has this name")
        subprocess.run([sys.executable, DEVICES, "--port", str(port), "--fish", "5"], stdout=subprocess.DEVNULL, timeout=60, check=True)
        owner.await_packed(5)
        owner.kill()
        owner.start()
        assert owner.get("/api/cells")["cells"][0]["state"]["status"] == "running"
        assert b"out/error" not in subprocess.check_output([PACKD, "export", "--db", owner.db])
    with named("b", port) as successor:
        assert "`a` served this cell last" in successor.log.read_text()


def test_of_daemons_that_start_at_once_one_serves(port):
    for attempt in range(5):
        daemons = [named(name, port, f"race{attempt}") for name in "abc"]
        started = [subprocess.Popen(daemon.command, stderr=subprocess.DEVNULL) for daemon in daemons]
        try:
            eventually("two exits", lambda started=started: [process.poll() for process in started].count(2) == 2)
            eventually("an owner", lambda daemons=daemons: any(daemon.get("/healthz") for daemon in daemons))
            logs = [subprocess.check_output([PACKD, "export", "--db", daemon.db]) for daemon in daemons]
            assert sum(b'"kind":"connected"' in log for log in logs) == 1
        finally:
            for process in started:
                process.kill()
                process.wait()


def test_a_dot_in_a_name_is_refused(port):
    assert_exits(named("edge.local", port, "dots"), "name: the broker turns")
    assert_exits(Daemon("prefix = 'dots'\n[cells.'line.1']", broker=port), "cells.line.1: the broker turns")


def test_the_check_names_what_it_lacks(port):
    command = [PACKD, "check-broker", "--broker", f"mqtt://127.0.0.1:{port}"]
    report = subprocess.check_output(command, text=True, env={"PACKD_SPARKPLUG__GROUP": "plant"})
    lacks = [line[7:].split(":")[0] for line in report.splitlines() if line.startswith("lacks")]
    assert lacks[:3] == ["retained messages to a wildcard", "topics with a dot", "shared subscriptions"], report
    assert "has    Sparkplug B topics" in report, report
    assert subprocess.run([*command, "--name", "edge.local"], capture_output=True).returncode == 1


def try_version_0_2_0(port, program):
    with named("old", port, "mixed", program):
        assert_exits(named("new", port, "mixed"), "already serves this cell")
    # The older one does not always hear of the newer in time, which then gives way.
    with named("new", port, "mixed") as new:
        old = named("old", port, "mixed", program)
        with subprocess.Popen(old.command, stderr=old.log.open("w")) as process:
            try:
                eventually("one to give way", lambda: 2 in (process.poll(), new.process.poll()) or "claimed one of" in old.log.read_text())
            finally:
                process.kill()


if __name__ == "__main__":
    with rabbitmq() as port:
        for name, test in list(globals().items()):
            if name.startswith("test_"):
                test(port)
                print("ok", name)
        if len(sys.argv) > 2:
            try_version_0_2_0(port, sys.argv[2])
            print("ok with version 0.2.0")
