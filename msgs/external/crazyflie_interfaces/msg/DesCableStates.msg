# Only in the fork for the authors' payload firmware.
std_msgs/Header header
DesCableStatesItem[] cables
