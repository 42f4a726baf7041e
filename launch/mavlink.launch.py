"""Plan for PX4 or ArduPilot multirotors and fly them, real or simulated. See docs/mavlink.md."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument
from pcdbcbs_launch import Arguments, Team, argument, describe


def team(arguments: Arguments) -> Team:
    autopilot = arguments.text("simulate")
    if autopilot != "none" and arguments.items("links"):
        raise ValueError("links:= is for real vehicles; leave it out with simulate:=")
    simulator = {"driver": "mavlink", "mavlink.autopilot": autopilot}
    return Team(
        defaults={"scene": "window_3robots_heavy"},
        executor={"driver": "mavlink", "mavlink.links": arguments.items("links")},
        simulator=None if autopilot == "none" else simulator,
    )


def generate_launch_description() -> LaunchDescription:
    return describe(
        team,
        argument("links", "One MAVLink address, or one for each vehicle with commas between."),
        DeclareLaunchArgument(
            "simulate",
            default_value="none",
            choices=["none", "px4", "ardupilot"],
            description="Start simulated vehicles with this autopilot, and motion capture.",
        ),
    )
