"""Boots a firmware image in Unicorn against a model of the nRF52840's registers.

Usage: boot_image.py IMAGE ORIGIN TX_PIN RX_PIN VECTORS

The model fails on a register that it does not know and on a step taken out of order.
"""

import struct
import sys
from collections import deque

from unicorn import UC_ARCH_ARM, UC_MODE_MCLASS, UC_MODE_THUMB, Uc, arm_const

CLOCK, RADIO, UART, TIMER, NVMC = 0x40000000, 0x40001000, 0x40002000, 0x40008000, 0x4001E000
UICR, GPIO, SCB = 0x10001000, 0x50000000, 0xE000E000
REGOUT0 = UICR + 0x304
DISABLED, LISTENING, SENDING = 0, 3, 11  # values of RADIO.STATE
BYTE_US = 87

# What must be set before the radio is enabled, by offset.
RADIO_SETUP = {0x200: 3, 0x510: 1, 0x514: 0x00030006, 0x518: 0x01040020, 0x52C: 0, 0x530: 1,
               0x534: 2, 0x538: 0x11021, 0x53C: 0xFFFF}
PLAIN_REGISTERS = {
    *(RADIO + offset for offset in (*RADIO_SETUP, 0x504, 0x508, 0x50C, 0x51C, 0x524, 0x650)),
    *(UART + offset for offset in (0x000, 0x008, 0x500, 0x50C, 0x514, 0x524)),
    TIMER, TIMER + 0x508, TIMER + 0x510, NVMC + 0x504, SCB + 0xD08,
    *(GPIO + port + offset for port in (0, 0x300)
      for offset in (0x508, 0x50C, *range(0x700, 0x780, 4))),
}
EVENTS = {CLOCK + 0x100, RADIO + 0x10C, RADIO + 0x110, UART + 0x108, UART + 0x11C}


def read_hex(data):
    for line in data.decode().split():
        record = bytes.fromhex(line[1:])
        assert sum(record) % 256 == 0, 'bad checksum in the HEX file'
        size, address, kind = struct.unpack_from('>BHB', record)
        assert kind in (0, 1, 3, 5), f'unexpected record {kind}'
        if kind == 0:
            yield address, record[4:4 + size]


def read_uf2(data):
    for index in range(len(data) // 512):
        block = data[512 * index:512 * (index + 1)]
        magic, flags, address, size, number, count, family = struct.unpack_from('<8s6I', block)
        assert (magic, block[508:]) == (b'UF2\nWQ]\x9e', b'0o\xb1\n')
        assert (flags, size, family) == (0x2000, 256, 0xADA52840)
        assert (number, count * 512, address % 256) == (index, len(data), 0)
        yield address, block[32:32 + size]


class Chip:
    """Time passes by a microsecond for each access to a register."""

    def __init__(self, path, origin, pins):
        self.origin, self.pins = origin, pins
        self.cpu = Uc(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS)
        self.cpu.ctl_set_cpu_model(arm_const.UC_CPU_ARM_CORTEX_M4)
        self.cpu.mem_map(origin, 0x10000, 5)  # the bootloader's flash stays out of reach
        self.cpu.mem_map(0x20000000, 0x40000, 3)
        for base in (CLOCK, RADIO, UART, TIMER, NVMC, UICR, GPIO, SCB):
            self.cpu.mmio_map(base, 0x1000, self.access, base, self.access, base)
        with open(path, 'rb') as file:
            for address, data in (read_hex if path.endswith('.hex') else read_uf2)(file.read()):
                self.cpu.mem_write(address, data)
        self.regout0, self.resets = 0xFFFFFFFF, 0
        self.now, self.failure = 0, None
        self.reset()

    def reset(self):
        self.registers = {CLOCK + 0x640: 1, NVMC + 0x400: 1, REGOUT0: self.regout0}
        self.pending, self.fifo = [], deque()
        self.serial_out, self.air_out = bytearray(), []
        self.uart_busy, self.must_reset = False, False
        self.cpu.mem_write(0x20000000, b'\xa5' * 0x40000)
        stack, self.pc = struct.unpack('<2I', self.cpu.mem_read(self.origin, 8))
        assert self.pc & 1, 'the reset vector is not Thumb code'
        self.cpu.reg_write(arm_const.UC_ARM_REG_SP, stack)

    def run(self, microseconds):
        until = self.now + microseconds
        while self.now < until:
            before = self.now
            self.cpu.emu_start(self.pc | 1, 0, count=500)
            self.pc = self.cpu.reg_read(arm_const.UC_ARM_REG_PC)
            if self.failure:
                raise self.failure
            if self.must_reset:
                self.resets += 1
                self.reset()
            self.now = max(self.now, before + 8)  # for a stretch that touched no register

    def get(self, address):
        return self.registers.get(address, 0)

    def after(self, microseconds, action):
        self.pending.append((self.now + microseconds, action))

    def access(self, cpu, offset, size, *value_and_base):
        *value, base = value_and_base
        self.now += 1
        try:
            assert size == 4, 'registers are 32 bits wide'
            for due in [item for item in self.pending if item[0] <= self.now]:
                self.pending.remove(due)
                due[1]()
            return self.write(base + offset, *value) if value else self.read(base + offset)
        except AssertionError as failure:
            self.failure = self.failure or failure
            return 0

    def read(self, address):
        if address == UART + 0x518:
            assert self.fifo, 'RXD is read while empty'
            byte = self.fifo.popleft()
            if self.fifo:
                self.registers[UART + 0x108] = 1
            return byte
        assert address in self.registers or address in EVENTS, f'read of {address:#x}'
        return self.get(address)

    def write(self, address, value):
        if address in PLAIN_REGISTERS or (address in EVENTS and value == 0):
            self.registers[address] = value
        elif address == CLOCK:
            self.after(300, lambda: self.registers.update({CLOCK + 0x100: 1}))
        elif address == REGOUT0:
            assert self.get(NVMC + 0x504) == 1, 'flash is not writable'
            self.regout0 &= value
        elif address == SCB + 0xD0C:
            assert value == 0x05FA0004
            self.must_reset = True
        elif address == TIMER + 0x40:
            assert [self.get(TIMER + offset) for offset in (0, 0x508, 0x510)] == [1, 3, 4]
            self.registers[TIMER + 0x540] = self.now
        elif address == UART + 0x51C:
            self.transmit(value)
        elif address in (RADIO, RADIO + 4):
            self.enable_radio(SENDING if address == RADIO else LISTENING)
        else:
            assert address == RADIO + 0x10, f'write to {address:#x}'
            self.after(3, self.disable_radio)

    def check_uart(self, task):
        setup = [self.get(UART + offset) for offset in (task, 0x500, 0x524, 0x50C, 0x514)]
        assert setup == [1, 4, 0x01D7E000, *self.pins], f'the UART is set up as {setup}'
        directions = [self.get(GPIO + pin // 32 * 0x300 + 0x700 + pin % 32 * 4) & 3
                      for pin in self.pins]
        assert directions == [3, 0], 'TX must be an output, and RX a connected input'

    def transmit(self, byte):
        def done():
            self.serial_out.append(byte)
            self.uart_busy, self.registers[UART + 0x11C] = False, 1

        self.check_uart(0x008)
        assert not self.uart_busy, 'TXD is written before the last byte has left'
        self.uart_busy = True
        self.after(BYTE_US, done)

    def send_serial(self, data):
        def arrive(byte):
            self.check_uart(0x000)
            assert len(self.fifo) < 6, 'the UART overruns'
            self.fifo.append(byte)
            if len(self.fifo) == 1:
                self.registers[UART + 0x108] = 1

        for index, byte in enumerate(data):
            self.after((index + 1) * BYTE_US, lambda byte=byte: arrive(byte))

    def enable_radio(self, state):
        def sent():
            size, _, *payload = self.cpu.mem_read(self.get(RADIO + 0x504), 34)
            self.air_out.append((self.now, bytes(payload[:size])))
            self.end_packet()

        assert self.get(CLOCK + 0x100), 'the radio needs the crystal'
        assert self.get(RADIO + 0x550) == DISABLED, 'the radio is enabled twice'
        assert {offset: self.get(RADIO + offset) for offset in RADIO_SETUP} == RADIO_SETUP
        self.registers[RADIO + 0x550] = state
        if state == SENDING:
            self.after(200, sent)

    def disable_radio(self):
        self.registers.update({RADIO + 0x550: DISABLED, RADIO + 0x110: 1})

    def end_packet(self):
        self.registers[RADIO + 0x10C] = 1
        self.disable_radio()

    def send_air(self, packet, crc_ok=True):
        assert self.get(RADIO + 0x550) == LISTENING, 'the radio is not listening'
        self.cpu.mem_write(self.get(RADIO + 0x504), bytes([len(packet), 0]) + packet[:32])
        self.registers[RADIO + 0x400] = int(crc_ok)
        self.end_packet()


def boot(*image):
    chip = Chip(*image)
    chip.run(1500)
    assert (chip.resets, chip.regout0) == (1, 0xFFFFFFFD), 'the pins are not raised to 3.3 V'
    assert chip.get(SCB + 0xD08) == chip.origin, 'the vector table is not ours'
    assert chip.serial_out == b'\0'
    chip.serial_out.clear()
    return chip


def main(path, origin, tx_pin, rx_pin, vectors_path):
    image = path, int(origin, 0), [int(tx_pin), int(rx_pin)]
    with open(vectors_path) as file:
        rows = [line.split() for line in file if line.startswith(('poses', 'stop', 'status 1802'))]
    packet = {row[0]: bytes.fromhex(row[1]) for row in rows}
    frame = {row[0]: bytes.fromhex(row[2]) for row in rows}

    pc = boot(*image)
    pc.send_serial(b'noise\0' + frame['poses'] + frame['stop'])
    pc.run(5000)
    assert [sent for _, sent in pc.air_out] == [packet['poses'], packet['stop']], pc.air_out
    pc.send_air(packet['status'])
    pc.run(2000)
    assert pc.serial_out == frame['status'], pc.serial_out

    robot = boot(*image)
    robot.send_serial(frame['status'])
    for arrival in (packet['stop'], False), (bytes(63), True), (packet['poses'], True):
        robot.send_air(*arrival)
        robot.run(700)
    closed_at = robot.now
    robot.send_air(packet['stop'])
    robot.run(4000)
    assert robot.serial_out == frame['poses'] + frame['stop'], robot.serial_out
    (sent_at, sent), = robot.air_out
    assert sent == packet['status']
    assert 600 <= sent_at - 200 - closed_at < 700, 'robot 2 misses its slot'


if __name__ == '__main__':
    main(*sys.argv[1:])
