string name
geometry_msgs/Pose pose  # a body with one marker has NaN for its orientation
