"""Plan for a simulated team, which takes off and follows each plan. See docs/ros2.md."""

from launch import LaunchDescription
from pcdbcbs_launch import Arguments, Team, argument, describe


def team(arguments: Arguments) -> Team:
    return Team(
        # On the simulator's clock, a busy computer slows the team down and does not upset it.
        defaults={"use_sim_time": True, "auto_takeoff": True, "auto_execute": True},
        executor={"auto_takeoff": arguments.flag("auto_takeoff")},
        simulator={},
    )


def generate_launch_description() -> LaunchDescription:
    return describe(team, argument("auto_takeoff", "Take off without waiting for takeoff."))
