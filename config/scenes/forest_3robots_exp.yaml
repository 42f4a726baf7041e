# Three multirotors carry a payload through a forest of pillars, as in the paper's experiment.
version: 1

team:
  type: multirotors
  robots: 3
  mass: 0.0356  # kg; one number for all robots, or a list
  cable_length: 0.5
  payload_mass: 0.0054

workspace: {min: [-1.2, -1.5, -0.1], max: [1.2, 2.5, 1]}
floor: -0.4  # the authors flew this 0.4 m up

obstacles:
  - {type: box, center: [0.75, -0.25, 0], size: [0.1, 0.1, 3]}
  - {type: box, center: [-0.2, -0.25, 0], size: [0.1, 0.1, 3]}
  - {type: box, center: [-0.75, -0.25, 0], size: [0.1, 0.1, 3]}
  - {type: box, center: [0.7, 0.5, 0], size: [0.1, 0.1, 3]}
  - {type: box, center: [0.2, 0.25, 0], size: [0.1, 0.1, 3]}
  - {type: box, center: [-0.6, 0.5, 0], size: [0.1, 0.1, 3]}
  - {type: box, center: [0.5, 1.25, 0], size: [0.1, 0.1, 3]}
  - {type: box, center: [-0.1, 1, 0], size: [0.1, 0.1, 3]}
  - {type: box, center: [-0.5, 1, 0], size: [0.1, 0.1, 3]}

start:
  position: [0, -1, 0]  # of the payload
  formation: {azimuth: [1.57, 0, 4.2], elevation: 1}
goal:
  position: [0, 2, 0]
  formation: {azimuth: [1.57, 0, 4.2], elevation: 1}
