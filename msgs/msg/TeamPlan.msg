# A plan in the planner's own coordinates, with the same numbers as a plan file.

std_msgs/Header header  # the frame of the scene, and when the plan was found
float64 dt              # seconds between two states
uint32 state_size       # numbers in one state
uint32 action_size      # numbers in one action
float64[] states        # one state after another; there is one more state than actions
float64[] actions       # action k leads from state k to state k + 1
