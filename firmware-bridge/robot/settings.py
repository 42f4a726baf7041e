"""One robot's settings.json. docs/pololu.md explains the keys."""

import json


class Settings:
    """Raises ValueError with a message short enough for the robot's display."""

    def __init__(self, data: bytes) -> None:
        if b'\0' in data:
            raise ValueError('save settings.json as UTF-8')
        self._unread = json.loads(data.lstrip(b'\xef\xbb\xbf'))  # a byte-order mark
        if not isinstance(self._unread, dict) or self._unread.pop('version', None) != 1:
            raise ValueError('settings.json needs "version": 1')
        number = self._number('id', 1, 16)
        self.id = int(number)
        if self.id != number:
            raise ValueError('id must be a whole number')
        self.motor_signs = self._signs('motor_signs')
        self.encoder_signs = self._signs('encoder_signs')
        self.wheel_radius = self._number('wheel_radius', 0.005, 0.1)
        self.wheel_track = self._number('wheel_track', 0.02, 0.5)
        self.counts_per_turn = self._number('counts_per_turn', 10, 10000)
        self.top_speed = self._number('top_speed', 0.1, 10)
        self.dead_band = self._number('dead_band', 0, 0.3)
        self.max_duty = self._number('max_duty', 0.05, 1)
        self.k_x = self._number('k_x', 0, 50)
        self.k_y = self._number('k_y', 0, 1000)
        self.k_theta = self._number('k_theta', 0, 100)
        self.k_turn = self._number('k_turn', 0, 50)
        self.wheel_p = self._number('wheel_p', 0, 10)
        self.wheel_i = self._number('wheel_i', 0, 100)
        self.pose_delay = self._number('pose_delay', 0, 0.2)
        self.max_error = self._number('max_error', 0.01, 0.5)
        for key in self._unread:
            raise ValueError('unknown setting ' + key)

    def _number(self, key: str, low: float, high: float) -> float:
        value = self._unread.pop(key, None)
        if type(value) not in (int, float) or not low <= value <= high:
            raise ValueError('%s must be from %s to %s' % (key, low, high))
        return float(value)

    def _signs(self, key: str) -> list[int]:
        value = self._unread.pop(key, None)
        if value not in ([1, 1], [1, -1], [-1, 1], [-1, -1]):
            raise ValueError(key + ' must be like [1, -1]')
        return [int(sign) for sign in value]
