"""What the robot does on each tick. It touches no hardware and has no clock of its own."""

from math import pi, sqrt

import protocol
from control import Estimate, Wheel, kanayama
from settings import Settings
from trajectory import Trajectory

LINK_TIMEOUT_MS = 120  # six cycles; with braking, the robot stands within 0.3 s
POSE_TIMEOUT_MS = 300
BLOCKED_MS = 400  # at the limit of duty
BRAKE_MS = 150
SETTLE_MS = 300  # of control after the last point
LONG_AGO_MS = 1020  # the oldest pose that a status can tell of
MAX_HEADING_ERROR = 1.2  # rad


class Follower:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._metres_per_count = 2 * pi * settings.wheel_radius / settings.counts_per_turn
        self._deframer = protocol.Deframer()
        self._trajectory, self._next = Trajectory(), Trajectory()
        self._estimate = Estimate()
        self._wheels = Wheel(settings), Wheel(settings)
        self.state = protocol.IDLE
        self._run = self._next_run = 0  # the latter arrives while the robot is running
        self._next_intact = False
        self._time_ms = 0  # on the trajectory; negative before the start
        self._link_age_ms = self.pose_age_ms = LONG_AGO_MS
        self._blocked_ms = self._brake_ms = 0
        self._error = self._heading_error = 0.0

    def step(self, elapsed_ms: int, received: bytes, counts: tuple[int, int],
             button: bool) -> tuple[float, float]:
        """Takes what has happened since the last tick, and returns the left and right duty.

        Counts and duties are positive forwards.
        """
        self._pass_time(elapsed_ms, counts)
        for packet in self._deframer.feed(received):
            self._receive(packet)
        if self.state == protocol.RUNNING:
            duties = self._follow(elapsed_ms)
            self.state = self._judge(button)
            if self.state == protocol.RUNNING:
                self._brake_ms = BRAKE_MS
                return duties
        if self._brake_ms > 0:
            return self._wheels[0].brake(), self._wheels[1].brake()
        return 0.0, 0.0

    def status(self, millivolts: int) -> bytes:
        state, run, upload = self.state, self._run, self._trajectory
        if self.state == protocol.RUNNING and self._next_run:
            state = protocol.HOLDING if self._next_intact else protocol.RECEIVING
            run, upload = self._next_run, self._next
        return protocol.encode(
            protocol.STATUS, self._settings.id, state, run, min(millivolts // 40, 255),
            self.pose_age_ms // 4, min(int(self._error * 500), 255),
            upload.first_missing, upload.held_after_missing())

    def moving(self) -> bool:
        return self._brake_ms > 0

    def _pass_time(self, elapsed_ms: int, counts: tuple[int, int]) -> None:
        if self.state == protocol.RUNNING:
            self._time_ms += elapsed_ms
        self._link_age_ms = min(self._link_age_ms + elapsed_ms, LONG_AGO_MS)
        self.pose_age_ms = min(self.pose_age_ms + elapsed_ms, LONG_AGO_MS)
        self._brake_ms = max(self._brake_ms - elapsed_ms, 0)
        left, right = counts[0] * self._metres_per_count, counts[1] * self._metres_per_count
        self._wheels[0].measure(left, elapsed_ms / 1000)
        self._wheels[1].measure(right, elapsed_ms / 1000)
        self._roll(self._estimate, left, right)

    def _roll(self, pose: Estimate, left: float, right: float) -> None:
        pose.advance((left + right) / 2, (right - left) / self._settings.wheel_track)

    def _receive(self, packet: bytes) -> None:
        header, fields = packet[0], protocol.fields(packet)
        if header == protocol.STATUS:
            return
        self._link_age_ms = 0
        if header == protocol.POSES:
            pose = protocol.pose_of(self._settings.id, packet)
            if pose:
                self._on_pose(pose, fields[1])
        elif header == protocol.RUN:
            self._on_run(*fields)
        elif header == protocol.STOP:
            if self.state == protocol.RUNNING:
                self.state = protocol.STOPPED
        elif fields[0] == self._settings.id:
            if header == protocol.BEGIN:
                self._on_begin(*fields[1:])
            else:
                self._on_chunk(fields[1], fields[2], packet[5:])

    def _on_pose(self, pose: tuple[float, float, float], age_ms: int) -> None:
        sample = Estimate()
        sample.set(pose)
        delay = age_ms / 1000 + self._settings.pose_delay
        self._roll(sample, self._wheels[0].speed * delay, self._wheels[1].speed * delay)
        if not self._estimate.correct(sample):
            if self.state == protocol.RUNNING:
                return
            self._estimate = sample  # a robot at rest may have been picked up
        self.pose_age_ms = age_ms

    def _on_begin(self, run: int, points: int, step_ms: int, checksum: int) -> None:
        if run == self._run:
            return
        if self.state != protocol.RUNNING:
            if self._trajectory.begin(points, step_ms, checksum):
                self.state, self._run, self._next_run, self._error = protocol.LOADING, run, 0, 0.0
        elif run != self._next_run and self._next.begin(points, step_ms, checksum):
            self._next_run, self._next_intact = run, False

    def _on_chunk(self, run: int, index: int, chunk: bytes) -> None:
        if self._is_next(run) and not self._next.complete():
            self._next.store(index, chunk)
            self._next_intact = self._next.complete() and self._next.intact()
        if self.state != protocol.LOADING or run != self._run:
            return
        self._trajectory.store(index, chunk)
        if self._trajectory.complete():
            self.state = protocol.READY if self._trajectory.intact() else protocol.CORRUPT

    def _is_next(self, run: int) -> bool:
        return self.state == protocol.RUNNING and run != 0 and run == self._next_run

    def _on_run(self, run: int, time_ms: int) -> None:
        if self._is_next(run) and self._next_intact:  # The two agree for now.
            self._trajectory, self._next = self._next, self._trajectory
            self._run, self._next_run, self._time_ms = run, 0, time_ms
        elif self.state == protocol.RUNNING:
            if run != self._run:
                self.state = protocol.STOPPED
            else:
                self._time_ms += (time_ms - self._time_ms + 2) // 4  # smooths the link's jitter
        elif self.state == protocol.READY and run == self._run and time_ms < 0:
            self.state, self._time_ms, self._blocked_ms = protocol.RUNNING, time_ms, 0

    def _follow(self, elapsed_ms: int) -> tuple[float, float]:
        x, y, heading, speed, turn_rate = self._trajectory.at(self._time_ms)
        error = self._estimate.error_to(x, y, heading)
        self._error, self._heading_error = sqrt(error[0] ** 2 + error[1] ** 2), abs(error[2])
        if self._time_ms < 0:
            for wheel in self._wheels:
                wheel.reset()
            return 0.0, 0.0
        speed, turn_rate = kanayama(self._settings, error, speed, turn_rate)
        spin = turn_rate * self._settings.wheel_track / 2
        left, right = self._wheels[0].drive(speed - spin), self._wheels[1].drive(speed + spin)
        at_limit = max(abs(left), abs(right)) >= self._settings.max_duty
        self._blocked_ms = self._blocked_ms + elapsed_ms if at_limit else 0
        return left, right

    def _judge(self, button: bool) -> int:
        """Returns the state in which a running robot goes on."""
        if button:
            return protocol.BUTTON
        if self._link_age_ms >= LINK_TIMEOUT_MS:
            return protocol.NO_LINK
        if self.pose_age_ms >= POSE_TIMEOUT_MS:
            return protocol.NO_POSE
        if self._error > self._settings.max_error or self._heading_error > MAX_HEADING_ERROR:
            return protocol.ASTRAY
        if self._blocked_ms >= BLOCKED_MS:
            return protocol.BLOCKED
        if self._time_ms >= self._trajectory.duration_ms + SETTLE_MS:
            return protocol.DONE
        return protocol.RUNNING
