# A map as the planner has it: solid cells or triangles, in a frame of its own.

string name
geometry_msgs/Point position  # of that frame in the scene's
float64 yaw

geometry_msgs/Point min       # the corners of what was mapped
geometry_msgs/Point max
float64 bottom                # unless these are equal, only what lies between them counts
float64 top

float64 resolution            # the edge of the smallest cell, in metres
bool flat                     # cells are squares that stand for walls of any height
int32[] occupied              # x, y and z of each cube's lowest corner in cells, and n for an edge of 2^n cells
int32[] unknown               # likewise, where unknown space counts as occupied
float64[] triangles           # x, y and z of three corners for each
