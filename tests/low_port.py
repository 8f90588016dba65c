#!/usr/bin/env python3
"""Start packd on Modbus's port 502 with just the capabilities that its systemd unit gives it.

usage: tests/low_port.py [PACKD]

Needs util-linux, and the right to make a user namespace. Each packd runs in an empty network of its own.
"""

import re
import subprocess
import tempfile
from pathlib import Path

from daemon_process import PACKD

UNIT = (Path(__file__).parent.parent / "config/packd.service").read_text()


def starts(bounding, ambient):
    """Whether it opens every listener. Root gets no capability for being root."""
    confined = ["unshare", "--map-root-user", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "-", "setpriv", "--securebits=+noroot", "--no-new-privs"]
    confined += [f"--bounding-set={bounding}", f"--inh-caps={ambient}", f"--ambient-caps={ambient}"]
    with tempfile.TemporaryDirectory() as folder:
        with subprocess.Popen([*confined, PACKD, "run", "--db", f"{folder}/packd.db", "--modbus", "502"], stderr=subprocess.PIPE, text=True) as daemon:
            try:
                verdict = next(line for line in daemon.stderr if "127.0.0.1:502" in line)
            finally:
                daemon.kill()
    return "started" in verdict


def capabilities(setting):
    names = " ".join(re.findall(rf"^{setting}=(.*)", UNIT, re.MULTILINE)).split()
    return ",".join(["-all", *(f"+{name.removeprefix('CAP_').lower()}" for name in names)])


if __name__ == "__main__":
    assert not starts("-all", "-all")
    assert starts(capabilities("CapabilityBoundingSet"), capabilities("AmbientCapabilities"))
    print("ok")
