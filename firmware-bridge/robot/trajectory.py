"""The trajectory that a robot holds: its upload in chunks, and its value at any time."""

import struct
from binascii import crc32

from protocol import CHUNK_SIZE, RADIANS_PER_UNIT

POINT_SIZE = 8
MAX_POINTS = 3000


class Trajectory:
    def __init__(self) -> None:
        # Allocated once, while the heap is still in one piece.
        self._data = bytearray(MAX_POINTS * POINT_SIZE)
        self._held = bytearray(0)
        self._size = self._step_ms = self._checksum = 0
        self.first_missing = self.duration_ms = 0

    def begin(self, points: int, step_ms: int, checksum: int) -> bool:
        """Makes room for a new trajectory, unless it is not one that fits."""
        if not 2 <= points <= MAX_POINTS or step_ms == 0:
            return False
        self._size, self._step_ms, self._checksum = points * POINT_SIZE, step_ms, checksum
        self._held = bytearray((self._size + CHUNK_SIZE - 1) // CHUNK_SIZE)
        self.first_missing, self.duration_ms = 0, (points - 1) * step_ms
        return True

    def store(self, index: int, chunk: bytes) -> None:
        start = index * CHUNK_SIZE
        if len(chunk) != min(CHUNK_SIZE, self._size - start):
            return
        self._data[start:start + len(chunk)] = chunk
        self._held[index] = 1
        while not self.complete() and self._held[self.first_missing]:
            self.first_missing += 1

    def complete(self) -> bool:
        return self.first_missing == len(self._held)

    def intact(self) -> bool:
        return crc32(memoryview(self._data)[:self._size]) == self._checksum

    def held_after_missing(self) -> int:
        """Returns a bit for each of the 16 chunks after the first that is missing."""
        following = self._held[self.first_missing + 1:self.first_missing + 17]
        return sum(held << bit for bit, held in enumerate(following))

    def at(self, time_ms: int) -> tuple[float, float, float, float, float]:
        """Returns x, y, heading, speed and turn rate. Before and after, the robot stands still."""
        moving = 0 <= time_ms < self.duration_ms
        time_ms = min(max(time_ms, 0), self.duration_ms)
        index = min(time_ms, self.duration_ms - 1) // self._step_ms
        share = (time_ms - index * self._step_ms) / self._step_ms
        x, y, heading, speed, next_x, next_y, next_heading, next_speed = struct.unpack_from(
            '<8h', self._data, index * POINT_SIZE)
        turn = (next_heading - heading + 32768) % 65536 - 32768
        return (
            (x + share * (next_x - x)) / 1000,
            (y + share * (next_y - y)) / 1000,
            (heading + share * turn) * RADIANS_PER_UNIT,
            (speed + share * (next_speed - speed)) / 1000 if moving else 0.0,
            turn * RADIANS_PER_UNIT * 1000 / self._step_ms if moving else 0.0,
        )
