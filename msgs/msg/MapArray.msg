# All maps of a scene, as recordings hold them.

std_msgs/Header header
Map[] maps
