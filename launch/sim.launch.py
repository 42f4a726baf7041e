"""Start the planner beside simulated motion capture, and RViz to send it goals."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, Shutdown
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare


def config_file(name: str) -> PathJoinSubstitution:
    return PathJoinSubstitution([FindPackageShare("pcdbcbs"), "config", name])


def scene_node(executable: str) -> Node:
    """Describe one of our nodes. If it ends, as it does on a bad scene, all the rest ends too."""
    scene = ParameterValue(LaunchConfiguration("scene"), value_type=str)
    return Node(
        package="pcdbcbs",
        executable=executable,
        parameters=[LaunchConfiguration("params_file"), {"scene": scene}],
        output="screen",
        on_exit=Shutdown(),
    )


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "scene",
                default_value="window_3robots_exp",
                description="A built-in scene, or the path of a problem file.",
            ),
            DeclareLaunchArgument("rviz", default_value="true", description="Start RViz."),
            DeclareLaunchArgument(
                "params_file",
                default_value=config_file("planner.yaml"),
                description="The nodes' parameters.",
            ),
            scene_node("mocap_node"),
            scene_node("planner_node"),
            Node(
                package="rviz2",
                executable="rviz2",
                arguments=["--display-config", config_file("pcdbcbs.rviz")],
                condition=IfCondition(LaunchConfiguration("rviz")),
            ),
        ]
    )
