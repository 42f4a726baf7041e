"""Runs the robot's main.py, unchanged, on stand-ins for its hardware.

Each sleep is one exchange with the Go test:

    out: LEFT_PWM RIGHT_PWM xSENT DISPLAY...
    in:  ELAPSED_MS LEFT_COUNTS RIGHT_COUNTS BUTTON MILLIVOLTS xRECEIVED

The line `memory N` asks for the first N bytes of the trajectory instead. A negative voltage
makes the battery's converter raise an exception.
"""

import sys
from binascii import hexlify, unhexlify

import trajectory
from host import exchange

TICKS_PERIOD = 1 << 30


class Board:
    ticks = TICKS_PERIOD - 5000  # so that they wrap during the test
    counts = [0, 0]
    pwm = (0, 0)
    button = False
    millivolts = 5000
    received = sent = b''
    display = []


class Time:
    def ticks_ms(self):
        return Board.ticks

    def ticks_diff(self, new, old):
        return (new - old + TICKS_PERIOD // 2) % TICKS_PERIOD - TICKS_PERIOD // 2

    def sleep_ms(self, _):
        outputs = Board.pwm + (hexlify(Board.sent).decode(), ' '.join(Board.display))
        words = exchange('%d %d x%s %s' % outputs).split()
        while words[0] == 'memory':
            words = exchange('x' + hexlify(Board.trajectory[:int(words[1])]).decode()).split()
        elapsed, left, right, Board.button, Board.millivolts = [int(word) for word in words[:5]]
        Board.ticks = (Board.ticks + elapsed) % TICKS_PERIOD
        Board.counts = [Board.counts[0] + left, Board.counts[1] + right]
        Board.received += unhexlify(words[5][1:])
        Board.sent = b''


class Machine:
    Pin = int

    class UART:
        def __init__(self, number, *, baudrate, tx, rx, rxbuf):
            assert (number, baudrate, tx, rx) == (0, 115200, 28, 29)

        def any(self):
            return len(Board.received)

        def read(self, size):
            data, Board.received = Board.received[:size], Board.received[size:]
            return data or None

        def write(self, data):
            Board.sent += data


class Library:
    class robot:
        class Motors:
            MAX_SPEED = 6000

            def set_speeds(self, left, right):
                Board.pwm = round(left), round(right)

            def off(self):
                Board.pwm = 0, 0

        class Encoders:
            def get_counts(self, reset=False):
                counts = tuple(Board.counts)
                if reset:
                    Board.counts = [0, 0]
                return counts

        class Battery:
            def get_level_millivolts(self):
                if Board.millivolts < 0:
                    raise OSError('no converter')
                return Board.millivolts

        class ButtonA:
            def is_pressed(self):
                return Board.button

        ButtonB = ButtonC = ButtonA

        class Display:
            def fill(self, colour):
                self.lines = []

            def text(self, line, x, y, colour):
                assert x + 8 * len(line) <= 128 and y + 8 <= 64, 'off the display'
                self.lines.append(line)

            def show(self):
                Board.display = self.lines

            def show_exception(error):
                Board.display = [repr(error)]


class WatchedTrajectory(trajectory.Trajectory):
    def begin(self, *upload):
        Board.trajectory = self._data
        return super().begin(*upload)


trajectory.Trajectory = WatchedTrajectory
sys.modules.update({'utime': Time(), 'machine': Machine, 'pololu_3pi_2040_robot': Library})
try:
    __import__('main')
except Exception:
    while True:  # as on the robot, the PWM goes on as it was left
        Time().sleep_ms(10)
