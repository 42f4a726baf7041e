# Two multirotors carry a payload through a narrow gap, as in the paper's experiment.
version: 1

team:
  type: multirotors
  robots: 2
  mass: 0.0356  # kg; one number for all robots, or a list
  cable_length: 0.5
  payload_mass: 0.01

workspace: {min: [-1.5, -0.6, -0.1], max: [1.5, 0.6, 1]}
floor: -0.4  # the authors flew this 0.4 m up

obstacles:
  - {type: box, center: [0, 0.4, 0], size: [0.2, 0.2, 3]}
  - {type: box, center: [0, -0.4, 0], size: [0.2, 0.2, 3]}

start:
  position: [-1, 0, 0]  # of the payload
  formation: {azimuth: [1.57, 4.71], elevation: 1}
goal:
  position: [1, 0, 0]
  formation: {azimuth: [1.57, 4.71], elevation: 1}
