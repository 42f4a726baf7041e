"""Where the robot is, and what its motors should do about it. Units are SI."""

from math import cos, pi, sin, sqrt

from settings import Settings

SPEED_FILTER = 0.015  # s; one count in a tick is 0.055 m/s on the Hyper edition
MEMORY = 0.25  # s, of a wheel's integral
POSE_WEIGHT = 0.4  # of motion capture against odometry, for each sample
JUMP_DISTANCE, JUMP_ANGLE = 0.15, 0.8  # a sample this far off is a tracker's mistake
CREEP = 0.01  # m/s; below this the dead band is made up for only in part
BRAKE_GAIN, BRAKE_DUTY = 1.5, 0.35  # duty for each m/s, and its limit


def wrap(angle: float) -> float:
    return (angle + pi) % (2 * pi) - pi


def clamp(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


class Wheel:
    """Controls the speed of one wheel's rim."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.speed = self._target = self._behind = 0.0

    def measure(self, travel: float, dt: float) -> None:
        self.speed += (travel - self.speed * dt) / (SPEED_FILTER + dt)
        # The integral of the speed error is a distance, which the encoder counts without noise.
        # It fades, or two robots whose poses disagree with their rod would pull ever harder.
        self._behind = (self._behind + self._target * dt - travel) / (1 + dt / MEMORY)

    def reset(self) -> None:
        self._target = self._behind = 0.0

    def drive(self, target: float) -> float:
        """Returns the duty, from -1 to 1."""
        s = self._settings
        self._target = target
        return clamp(target / s.top_speed + s.dead_band * clamp(target / CREEP, 1)
                     + s.wheel_p * (target - self.speed) + s.wheel_i * self._behind, s.max_duty)

    def brake(self) -> float:
        """Pushes against the motion last asked for, so a wrong encoder sign cannot speed it up."""
        if self.speed * self._target <= 0 or abs(self.speed) < CREEP:
            return 0.0
        return clamp(-BRAKE_GAIN * self.speed, min(BRAKE_DUTY, self._settings.max_duty))


class Estimate:
    """The robot's pose: odometry, drawn towards each sample of motion capture."""

    def __init__(self) -> None:
        self.x = self.y = self.heading = 0.0

    def advance(self, distance: float, turn: float) -> None:
        self.x += distance * cos(self.heading + turn / 2)
        self.y += distance * sin(self.heading + turn / 2)
        self.heading = wrap(self.heading + turn)

    def set(self, pose: tuple[float, float, float]) -> None:
        self.x, self.y, self.heading = pose

    def correct(self, sample: 'Estimate') -> bool:
        """Returns False for a sample that cannot be true."""
        dx, dy, turn = sample.x - self.x, sample.y - self.y, wrap(sample.heading - self.heading)
        if sqrt(dx * dx + dy * dy) > JUMP_DISTANCE or abs(turn) > JUMP_ANGLE:
            return False
        self.x += POSE_WEIGHT * dx
        self.y += POSE_WEIGHT * dy
        self.heading = wrap(self.heading + POSE_WEIGHT * turn)
        return True

    def error_to(self, x: float, y: float, heading: float) -> tuple[float, float, float]:
        """Returns how far a pose is ahead, to the left, and turned counter-clockwise."""
        dx, dy, c, s = x - self.x, y - self.y, cos(self.heading), sin(self.heading)
        return c * dx + s * dy, c * dy - s * dx, wrap(heading - self.heading)


def kanayama(s: Settings, error: tuple[float, float, float], speed: float,
             turn_rate: float) -> tuple[float, float]:
    """Returns the speed and turn rate that follow a reference (Kanayama et al., 1990).

    Damping goes with the size of the speed, so that reversing is stable too, and k_turn holds the
    heading while the robot turns on the spot.
    """
    ahead, left, turned = error
    return (
        speed * cos(turned) + s.k_x * ahead,
        turn_rate + speed * s.k_y * left + abs(speed) * s.k_theta * sin(turned) + s.k_turn * turned,
    )
