"""Start Crazyswarm2 as its own launch file does, with false poses kept from the robots.

All arguments are those of Crazyswarm2's launch.py. See docs/crazyflie.md.
"""

import os

from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node, SetRemap


def generate_launch_description() -> LaunchDescription:
    theirs = os.path.join(get_package_share_directory("crazyflie"), "launch", "launch.py")
    return LaunchDescription(
        [
            Node(package="pcdbcbs", executable="screen_node", output="screen", respawn=True),
            SetRemap("motion_capture_tracking:poses", "poses_raw"),
            IncludeLaunchDescription(PythonLaunchDescriptionSource(theirs)),
        ]
    )
