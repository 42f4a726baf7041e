"""Plan for real Crazyflies and fly them through Crazyswarm2. See docs/crazyflie.md.

Crazyswarm2's server and motion capture must outlive the landing that Ctrl-C begins, so they are
started in another terminal.
"""

from launch import LaunchDescription
from pcdbcbs_launch import Arguments, Team, argument, describe


def team(arguments: Arguments) -> Team:
    firmware = arguments.text("firmware")
    return Team(
        defaults={"scene": "window_3robots_lab"},
        planner={"hardware.firmware": firmware},
        executor={
            "driver": "crazyswarm",
            "crazyswarm.firmware": firmware,
            "crazyswarm.crazyflies": arguments.path("crazyflies"),
        },
    )


def generate_launch_description() -> LaunchDescription:
    return describe(
        team,
        argument("crazyflies", "The crazyflies.yaml that Crazyswarm2's server runs with."),
        argument("firmware", "What the robots run: stock, lee or payload."),
    )
