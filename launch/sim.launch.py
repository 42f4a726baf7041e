"""Plan for a simulated team, which takes off and follows each plan. See docs/ros2.md."""

from launch import LaunchDescription
from pcdbcbs_launch import Arguments, Team, argument, describe


def team(arguments: Arguments) -> Team:
    driver = arguments.text("driver")
    return Team(
        defaults={
            "use_sim_time": True,  # a busy computer then slows the team down, and is no fault
            "auto_takeoff": True,
            "auto_execute": True,
            "max_hover": 0.0,  # for ever
            "mocap.patience": 30.0,  # a goal waits for the team to take off, or to arrive
        },
        executor={"driver": driver, "auto_takeoff": arguments.flag("auto_takeoff")},
        simulator={"driver": driver, "use_sim_time": False},  # it is the clock
    )


def generate_launch_description() -> LaunchDescription:
    return describe(
        team,
        argument("driver", "The robots: crazyswarm, mavlink or pololu. Empty suits the scene."),
        argument("auto_takeoff", "Take off without waiting for takeoff."),
    )
