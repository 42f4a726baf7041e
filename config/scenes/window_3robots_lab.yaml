# The team and gap of window_3robots_exp, above a floor at 0 as motion capture has it.
version: 1

team:
  type: multirotors
  robots: 3
  mass: 0.0356  # kg; one number for all robots, or a list
  cable_length: 0.5
  payload_mass: 0.0054

workspace: {min: [-1.5, -0.6, 0.3], max: [1.5, 0.6, 1.4]}
floor: 0

obstacles:
  - {type: box, center: [0, 0.35, 0.95], size: [0.3, 0.3, 1.9]}
  - {type: box, center: [0, -0.35, 0.95], size: [0.3, 0.3, 1.9]}

start:
  position: [-1, 0, 0.4]  # of the payload
  formation: {azimuth: [1.57, 0, 4.2], elevation: 1}
goal:
  position: [1, 0, 0.4]
  formation: {azimuth: [1.57, 0, 4.2], elevation: 1}
