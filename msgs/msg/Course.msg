# What an executor that reacts is doing.

std_msgs/Header header  # the frame of the scene, and the instant
uint32 id               # changes with each new plan, and whenever the team comes to rest
uint32 orders           # changes when a user or a fault takes over, which ends any goal
bool open               # it takes a Proposal now
bool takes_goals        # its auto_execute is set
bool following          # it is on a plan
float64 elapsed         # seconds on that plan; negative before it begins
float64[] rest          # otherwise the state in which the team rests or is stopping, if that is known
TeamPlan plan           # which may begin in motion; left empty on pcdbcbs/progress
