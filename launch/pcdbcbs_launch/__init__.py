"""What the launch files of pcdbcbs have in common. Not an interface for other packages.

A parameter's value comes from, in rising order: the node, the launch file's defaults, the user's
parameter files, and the launch arguments that the user gave. An argument that stands for a
parameter is therefore empty by default.
"""

from __future__ import annotations

import os
import socket
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ament_index_python.packages import (
    PackageNotFoundError,
    get_package_prefix,
    get_package_share_directory,
)
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch.events.process import ProcessExited
from launch.logging import launch_config
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from .layout import fitted_layout, planner_parameters

LANDING_SECONDS = "30"  # between Ctrl-C and launch's next signal
BOOLEANS = {"true": True, "1": True, "false": False, "0": False}  # as launch's conditions have it
MAPS = {"occupancy_grid": "OccupancyGrid", "octomap": "Octomap", "point_cloud": "PointCloud2"}

Parameters = Mapping[str, object]


class Arguments:
    """The launch arguments' values. An empty one gives None."""

    def __init__(self, context: LaunchContext) -> None:
        self._values: dict[str, str] = context.launch_configurations

    def text(self, name: str) -> str | None:
        return self._values[name] or None

    def flag(self, name: str) -> bool | None:
        if (text := self.text(name)) is None:
            return None
        if text.lower() not in BOOLEANS:
            raise ValueError(f"{name}:={text} must be true or false")
        return BOOLEANS[text.lower()]

    def path(self, name: str) -> str | None:
        """Expand ~, which the shell leaves alone after :=."""
        return os.path.expanduser(self._values[name]) or None

    def items(self, name: str) -> list[str] | None:
        return [item.strip() for item in self._values[name].split(",") if item.strip()] or None


@dataclass
class Team:
    """One launch file's parameters. Those that are None stay unset."""

    defaults: Parameters  # for every node; parameter files override them
    planner: Parameters = field(default_factory=dict)
    executor: Parameters = field(default_factory=dict)
    simulator: Parameters | None = None  # None starts no simulator


def argument(name: str, description: str, default: str = "") -> DeclareLaunchArgument:
    return DeclareLaunchArgument(name, default_value=default, description=description)


def describe(team: Callable[[Arguments], Team], *own: DeclareLaunchArgument) -> LaunchDescription:
    """Describe a launch file that has the common arguments and its own."""

    def start(context: LaunchContext) -> list[Action]:
        arguments = Arguments(context)
        return _nodes(team(arguments), arguments)

    return LaunchDescription(
        [
            argument("scene", "A built-in scene, or the path of a problem file."),
            *own,
            *(argument(name, f"A {kind} topic of obstacles.") for name, kind in MAPS.items()),
            argument("auto_execute", "Follow each new plan without waiting for execute."),
            argument("react", "Follow obstacles all the time, and take new plans on the move."),
            argument("rviz", "Start RViz.", "true"),
            argument("view", "Serve the live page, from which the team can be moved.", "false"),
            argument("params_file", "Parameter files for the nodes, with commas between."),
            OpaqueFunction(function=start),
        ]
    )


def _nodes(team: Team, arguments: Arguments) -> list[Action]:
    files = [os.path.expanduser(path) for path in arguments.items("params_file") or []]
    for path in files:
        if not os.path.isfile(path):  # launch itself would only warn, and start without it
            raise FileNotFoundError(f"params_file: there is no file {path}")

    def node(executable: str, own: Parameters, essential: bool) -> Node:
        given: Parameters = {"scene": arguments.path("scene"), **own}
        if executable != "simulator_node":
            given = {**given, **{f"map.{name}": arguments.text(name) for name in MAPS}}
        return Node(
            package="pcdbcbs",
            executable=executable,
            parameters=[_typed(team.defaults), *files, _typed(given)],
            output="screen",
            sigterm_timeout=LANDING_SECONDS,
            on_exit=_end_all if essential else None,
        )

    executor: Parameters = {
        "auto_execute": arguments.flag("auto_execute"),
        "react": arguments.flag("react"),
        **team.executor,
    }
    if team.simulator is None:
        # A real team outlives the planner: it finishes its plan, and then hovers or stands.
        nodes = [node("planner_node", team.planner, False), node("executor_node", executor, True)]
    else:
        link = _simulated_link()
        nodes = [
            node("planner_node", team.planner, True),
            node("executor_node", {**executor, **link}, True),
            node("simulator_node", {**team.simulator, **link}, True),
        ]
    if arguments.flag("view"):
        nodes.append(node("view_node", {}, False))
    if arguments.flag("rviz"):
        planner = {**team.defaults, **planner_parameters(files)}
        if scene := arguments.path("scene"):
            planner["scene"] = scene
        nodes.append(_rviz(planner))
    return nodes


def _end_all(event: ProcessExited, _: LaunchContext) -> list[Action]:
    """Say what the executor's guardian does, whose log launch stops reading here."""
    if event.returncode != 0 and os.path.basename(event.cmd[0]) == "executor_node":
        note = "If the executor left a team in the air, its guardian is landing it now."
        return [LogInfo(msg=note), Shutdown()]
    return [Shutdown()]


def _simulated_link() -> Parameters:
    """Join the executor to the simulator only, whatever real ports a parameter file names."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        address = "%s:%d" % probe.getsockname()
    return {
        "pololu.port": "",
        "mavlink.links": [f"udpin://{address}"],
        "mavlink.vehicle_links": [f"udpout://{address}"],
    }


def _typed(parameters: Parameters) -> Parameters:
    """Keep strings from being read as YAML, which would turn a file named 1 into a number."""
    return {
        name: ParameterValue(value, value_type=str) if isinstance(value, str) else value
        for name, value in parameters.items()
        if value is not None
    }


def _rviz(planner: Parameters) -> Action:
    try:
        get_package_prefix("rviz2")
    except PackageNotFoundError:
        return LogInfo(msg="RViz is not installed; view:=true shows the team in a browser.")
    layout = os.path.join(launch_config.log_dir, "pcdbcbs.rviz")
    config = os.path.join(get_package_share_directory("pcdbcbs"), "config")
    with open(layout, "w", encoding="utf-8") as file:
        file.write(fitted_layout(config, planner))
    return Node(package="rviz2", executable="rviz2", arguments=["--display-config", layout])
