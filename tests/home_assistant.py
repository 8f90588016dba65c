#!/usr/bin/env python3
"""Let Home Assistant's own MQTT integration discover a cell that has `require_hold`, and press its buttons.

usage: tests/home_assistant.py [PACKD]

Needs Python 3.13 and `pip install homeassistant==2025.4.4 paho-mqtt==2.1.0`.
"""

import asyncio
import logging
import tempfile
from pathlib import Path

from daemon_process import QUICK, Daemon
from homeassistant import bootstrap, config_entries, core, loader


async def await_state(hass, entity, wanted):
    async with asyncio.timeout(60):
        while not (state := hass.states.get(entity)) or state.state != wanted:
            await asyncio.sleep(0.05)


async def press_buttons(folder, port):
    hass = core.HomeAssistant(folder)
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    # MQTT wants these only for its settings page. Without them, nothing is installed and nothing listens.
    hass.config.components.update(["http", "file_upload"])
    hass.config.skip_pip = True
    Path(folder, "configuration.yaml").touch()
    try:
        await hass.async_start()
        form = await hass.config_entries.flow.async_init("mqtt", context={"source": "user"})
        await hass.config_entries.flow.async_configure(form["flow_id"], {"broker": "127.0.0.1", "port": port})
        await await_state(hass, "sensor.line1_status", "running")
        # Each pause is a new stop, with a new number.
        for button, status in [("pause", "paused"), ("resume", "running")] * 2:
            await hass.services.async_call("button", "press", {"entity_id": f"button.line1_{button}"}, blocking=True)
            await await_state(hass, "sensor.line1_status", status)
    finally:
        await hass.async_stop(force=True)


if __name__ == "__main__":
    logging.basicConfig(level=logging.ERROR)
    with Daemon(f"home_assistant.discovery = true\n{QUICK}require_hold = true") as daemon, tempfile.TemporaryDirectory() as folder:
        asyncio.run(press_buttons(folder, daemon.mqtt))
    print("ok")
