"""Packets and their framing on the serial line, as PROTOCOL.md defines them."""

import struct
from binascii import crc32

# Headers: the version, 1, and the kind.
POSES, BEGIN, CHUNK, RUN, STOP, STATUS = 0x11, 0x12, 0x13, 0x14, 0x15, 0x18

# A robot's states. Those from STOPPED on say why a run ended early.
IDLE, LOADING, READY, RUNNING, DONE = 0, 1, 2, 3, 4
STOPPED, NO_LINK, NO_POSE, BUTTON, ASTRAY, BLOCKED, CORRUPT, CRASHED = 5, 6, 7, 8, 9, 10, 11, 12
RECEIVING, HOLDING = 13, 14  # the next run, as a robot reports it while it is running

CHUNK_SIZE = 23
FRAME_MAX = 33  # without the zero that ends it
RADIANS_PER_UNIT = 3.141592653589793 / 32768

# The fields that follow the header. Poses and Chunk go on after these.
LAYOUTS = {POSES: '<HB', BEGIN: '<BBHHI', CHUNK: '<BBH', RUN: '<Bi', STOP: '<', STATUS: '<6B2H'}


def encode(header: int, *values: int) -> bytes:
    """Returns the frame of a packet that has fixed fields only."""
    packet = bytes([header]) + struct.pack(LAYOUTS[header], *values)
    packet += struct.pack('<I', crc32(packet))
    return b''.join(bytes([len(run) + 1]) + run for run in packet.split(b'\0')) + b'\0'


def fields(packet: bytes) -> 'tuple[int, ...]':
    return struct.unpack_from(LAYOUTS[packet[0]], packet, 1)


def pose_of(robot: int, packet: bytes) -> 'tuple[float, float, float] | None':
    """Returns a robot's x, y and heading from a Poses packet."""
    robots, bit = fields(packet)[0], 1 << (robot - 1)
    if not robots & bit:
        return None
    x, y, heading = struct.unpack_from('<3h', packet, 4 + 6 * _ones(robots & (bit - 1)))
    return x / 1000, y / 1000, heading * RADIANS_PER_UNIT


def _ones(bits: int) -> int:
    return bin(bits).count('1')


def _well_formed(packet: bytes) -> bool:
    header = packet[0]
    if header not in LAYOUTS:
        return False
    rest = len(packet) - 1 - struct.calcsize(LAYOUTS[header])
    if header == POSES:
        return rest > 0 and rest == 6 * _ones(fields(packet)[0])
    return rest > 0 if header == CHUNK else rest == 0


def _decode(frame: bytes) -> 'bytes | None':
    if not 5 < len(frame) <= FRAME_MAX:
        return None
    # One step for each zero, not for each byte: the interpreter is slow.
    plain, link = bytearray(frame), frame[0]
    while link < len(frame):
        plain[link] = 0
        link += frame[link]
    packet = bytes(plain[1:-4])
    if link != len(frame) or struct.pack('<I', crc32(packet)) != plain[-4:]:
        return None
    return packet if _well_formed(packet) else None


class Deframer:
    """Finds the packets in a stream of bytes."""

    def __init__(self) -> None:
        self._unfinished = b''

    def feed(self, data: bytes) -> list[bytes]:
        """Returns the valid packets that data completes, each without its CRC."""
        frames = (self._unfinished + data).split(b'\0')
        self._unfinished = frames.pop()[:FRAME_MAX + 1]
        return [packet for packet in map(_decode, frames) if packet]
