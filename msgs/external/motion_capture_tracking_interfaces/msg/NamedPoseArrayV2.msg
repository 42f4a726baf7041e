std_msgs/Header header
uint64 timestamp  # microseconds on the camera system's clock
LatencyInfo[] latencies
NamedPose[] poses
