"""Plan for PX4 or ArduPilot multirotors and fly them, real or simulated. See docs/mavlink.md."""

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare

CONFIG = [FindPackageShare("pcdbcbs"), "config"]
LANDING_SECONDS = "30"  # between Ctrl-C and launch's next signal


def team_nodes(context: LaunchContext) -> list[Node]:
    """Describe the planner and the executor, and the simulator if one is asked for."""

    def argument(name: str) -> str:
        return str(LaunchConfiguration(name).perform(context))

    def node(executable: str, own: dict[str, object]) -> Node:
        scene = ParameterValue(argument("scene"), value_type=str)
        return Node(
            package="pcdbcbs",
            executable=executable,
            parameters=[argument("params_file"), {"scene": scene, **own}],
            output="screen",
            sigterm_timeout=LANDING_SECONDS,
            # The team outlives the planner, but nothing is of use without the other two.
            on_exit=None if executable == "planner_node" else Shutdown(),
        )

    executor: dict[str, object] = {"driver": "mavlink"}
    if links := argument("links").replace(",", " ").split():
        executor["mavlink.links"] = links
    nodes = [node("planner_node", {}), node("executor_node", executor)]
    if (autopilot := argument("simulate")) != "none":
        nodes.append(node("simulator_node", {"driver": "mavlink", "mavlink.autopilot": autopilot}))
    return nodes


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "scene",
                default_value="window_3robots_heavy",
                description="A built-in scene, or the path of a problem file.",
            ),
            DeclareLaunchArgument(
                "links",
                default_value="",
                description="One MAVLink address, or one for each vehicle with commas between.",
            ),
            DeclareLaunchArgument(
                "simulate",
                default_value="none",
                choices=["none", "px4", "ardupilot"],
                description="Start simulated vehicles with this autopilot, and motion capture.",
            ),
            DeclareLaunchArgument("rviz", default_value="true", description="Start RViz."),
            DeclareLaunchArgument(
                "params_file",
                default_value=PathJoinSubstitution([*CONFIG, "planner.yaml"]),
                description="The nodes' parameters.",
            ),
            OpaqueFunction(function=team_nodes),
            Node(
                package="rviz2",
                executable="rviz2",
                arguments=["--display-config", PathJoinSubstitution([*CONFIG, "pcdbcbs.rviz"])],
                condition=IfCondition(LaunchConfiguration("rviz")),
            ),
        ]
    )
