"""Plan for real Pololu 3pi+ robots and drive them through the radio bridge. See docs/pololu.md."""

from launch import LaunchDescription
from pcdbcbs_launch import Arguments, Team, argument, describe


def team(arguments: Arguments) -> Team:
    return Team(
        defaults={"scene": "window_4robots_unicycle"},
        executor={"driver": "pololu", "pololu.port": arguments.path("port")},
    )


def generate_launch_description() -> LaunchDescription:
    return describe(team, argument("port", "The bridge's serial port, such as /dev/ttyUSB0."))
