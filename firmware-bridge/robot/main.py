"""Follows trajectories from pcdbcbs on a Pololu 3pi+ 2040, from when it is switched on."""

from machine import UART, Pin
from pololu_3pi_2040_robot import robot
from utime import sleep_ms, ticks_diff, ticks_ms

import protocol
from follower import POSE_TIMEOUT_MS, Follower
from settings import Settings

TICK_MS = 10
STATE_NAMES = ('idle', 'loading', 'ready', 'running', 'done', 'stopped', 'no link', 'no pose',
               'button', 'astray', 'blocked', 'corrupt', 'crashed')


def show(display: robot.Display, *lines: str) -> None:
    display.fill(0)
    for row, line in enumerate(lines):
        display.text(line, 0, 12 * row, 1)
    display.show()


def serve(settings: Settings, follower: Follower, motors: robot.Motors, uart: UART,
          display: robot.Display) -> None:
    encoders, battery = robot.Encoders(), robot.Battery()
    buttons = robot.ButtonA(), robot.ButtonB(), robot.ButtonC()
    shown, last_tick = None, ticks_ms()
    while True:
        sleep_ms(max(TICK_MS - ticks_diff(ticks_ms(), last_tick), 1))
        now = ticks_ms()
        left, right = encoders.get_counts(reset=True)
        counts = left * settings.encoder_signs[0], right * settings.encoder_signs[1]
        received = uart.read(uart.any()) if uart.any() else b''
        pressed = any(button.is_pressed() for button in buttons)
        left, right = follower.step(ticks_diff(now, last_tick), received, counts, pressed)
        last_tick = now
        motors.set_speeds(left * settings.motor_signs[0] * motors.MAX_SPEED,
                          right * settings.motor_signs[1] * motors.MAX_SPEED)
        uart.write(follower.status(battery.get_level_millivolts()))

        news = follower.state, follower.pose_age_ms < POSE_TIMEOUT_MS
        if news != shown and not follower.moving():  # drawing takes several milliseconds
            shown = news
            show(display, 'robot %d' % settings.id, STATE_NAMES[follower.state],
                 'has its pose' if news[1] else 'has no pose')


def main() -> None:
    motors, display = robot.Motors(), robot.Display()
    uart = UART(0, baudrate=115200, tx=Pin(28), rx=Pin(29), rxbuf=1024)
    follower = None
    try:
        with open('settings.json', 'rb') as file:
            settings = Settings(file.read())
        follower = Follower(settings)
        serve(settings, follower, motors, uart, display)
    except BaseException as error:
        motors.off()  # first, for the PWM outlives the program
        if follower:  # the others would otherwise go on until the PC notices the silence
            follower.state = protocol.CRASHED
            for _ in range(30):
                uart.write(follower.status(0))
                sleep_ms(TICK_MS)
        robot.Display.show_exception(error)
        raise


main()
