# A plan for an executor that reacts to go on with.

uint32 follows       # the id of a Course
uint32 first_step    # the step of the course's plan at which this one begins
uint32 shared_steps  # that both have from there; 0 from rest
float64 delay        # seconds after which a team at rest is taken to set off
bool optional        # it only saves time, so it is not worth a stop
TeamPlan plan
