# What a TeamPlan was rehearsed with. It is published before that plan.

std_msgs/Header header  # the same as the plan's
string[] firmwares      # such as stock, lee, payload, px4, ardupilot and pololu
