#!/usr/bin/env python3
"""A PLC that plays the camera, conveyor, robot, salter and truck of a fish cell, over Modbus TCP.

Start `packd run --modbus 127.0.0.1:5020`, and then this. It needs `pip install pymodbus`.
`packd modbus-map` lists the registers.
"""

import argparse
import random
import time

from pymodbus.client import ModbusTcpClient
from pymodbus.exceptions import ModbusException

HEARTBEAT, READY, TUB_PRESENT = 0, 1, 2
CAMERA, CAMERA_TAKEN, CONVEYOR, CONVEYOR_TAKEN = 20, 120, 44, 122
ROBOT_ITEM, ROBOT_X, CONVEYOR_ACTION = 132, 138, 188
# Each device's answer, its command's number, and that number again.
DEVICES = {"robot": (4, 130, 169), "salt": (5, 170, 179), "truck": (6, 180, 185), "conveyor": (7, 186, 189)}
NEW, ACKNOWLEDGED = 1, 2
ACK, DONE, FAILED = 1, 2, 3


def split(value: int) -> list[int]:
    return [value >> 16 & 0xFFFF, value & 0xFFFF]


class Plc:
    def __init__(self, host: str, port: int) -> None:
        self.client = ModbusTcpClient(host, port=port, retries=0)
        self.registers = [0] * 200
        self.registers[READY] = self.registers[TUB_PRESENT] = 1
        self.placed: list[int] = []
        self.belt_runs = True

    def long(self, address: int) -> int:
        return (self.registers[address] << 16 | self.registers[address + 1]) - (self.registers[address] >> 15 << 32)

    def scan(self) -> None:
        """Writes all that the PLC has to say, reads all that packd has, and works each device."""
        self.registers[HEARTBEAT] = int(time.time()) % 30000
        time.sleep(0.005)
        try:
            self.client.connect()
            read = self.client.readwrite_registers(read_address=100, read_count=100, write_address=0, values=self.registers[:100])
        except (ModbusException, OSError):
            self.client.close()
            time.sleep(0.1)
            return
        if read.isError():
            raise SystemExit(f"packd answers {read}")
        self.registers[100:] = read.registers
        is_there = self.registers[101] != 0
        for device, (answer, first, last) in DEVICES.items():
            number, stage = self.registers[first : first + 2]
            if number != self.registers[last] or not is_there:
                continue
            if stage == NEW:
                self.registers[answer] = number * 10 + ACK
            elif self.registers[answer] == number * 10 + ACK:
                # Only a command that packd shows as acknowledged may be begun.
                if stage == ACKNOWLEDGED:
                    self.move(device)
                self.registers[answer] = number * 10 + (DONE if stage == ACKNOWLEDGED else FAILED)

    def move(self, device: str) -> None:
        """A real PLC drives its machine here."""
        if device == "robot":
            self.placed.append(self.long(ROBOT_ITEM))
            x, y, z, angle = (self.long(ROBOT_X + 2 * index) for index in range(4))
            print(f"robot: fish {self.placed[-1]} to {x / 100}, {y / 100}, {z / 100} at {angle / 1000} degrees", flush=True)
        elif device == "conveyor":
            self.belt_runs = self.registers[CONVEYOR_ACTION] == 2

    def report(self, first: int, taken: int, fields: list[int]) -> None:
        number = self.registers[first] % 30000 + 1
        self.registers[first : first + len(fields) + 2] = [number, *fields, number]
        self.scan()
        while self.registers[taken] != number:
            self.scan()

    def pack(self, fish: int) -> None:
        length = random.randint(35000, 65000)
        self.report(CAMERA, CAMERA_TAKEN, [0, *split(fish), *split(length), *split(length * 55 // 100), *[0] * 11])
        while not self.belt_runs:
            self.scan()
        self.report(CONVEYOR, CONVEYOR_TAKEN, [1, *split(fish)])
        while fish not in self.placed[-1:]:
            self.scan()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=5020)
    parser.add_argument("--fish", type=int, default=30)
    args = parser.parse_args()
    plc = Plc(args.host, args.port)
    plc.scan()  # Numbers of 0 tell packd that the count starts again.
    for fish in range(1, args.fish + 1):
        plc.pack(fish)
    plc.scan()
