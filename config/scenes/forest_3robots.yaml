# Three multirotors carry a payload through a forest of pillars.
version: 1

team:
  type: multirotors
  robots: 3
  mass: 0.0356  # kg; one number for all robots, or a list
  cable_length: 0.5
  payload_mass: 0.0054

workspace: {min: [-1.5, -1, -0.1], max: [4.5, 1, 1]}

obstacles:
  - {type: box, center: [1.98004744, 0.77850615, 0], size: [0.05, 0.05, 3]}
  - {type: box, center: [0.88531848, 1.06722759, 0], size: [0.05, 0.05, 3]}
  - {type: box, center: [1.57113637, -1.15806619, 0], size: [0.05, 0.05, 3]}
  - {type: box, center: [0.49218562, -0.91344114, 0], size: [0.05, 0.05, 3]}
  - {type: box, center: [1.84084921, -0.30930851, 0], size: [0.05, 0.05, 3]}
  - {type: box, center: [0.31654607, 0.05111709, 0], size: [0.05, 0.05, 3]}
  - {type: box, center: [2.96037699, -1.01616782, 0], size: [0.05, 0.05, 3]}
  - {type: box, center: [2.60358725, 0.11674219, 0], size: [0.05, 0.05, 3]}
  - {type: box, center: [1.12813892, 0.12228256, 0], size: [0.05, 0.05, 3]}
  - {type: box, center: [2.85402234, 1.01610816, 0], size: [0.05, 0.05, 3]}
  - {type: box, center: [0.00590824, 1.04307058, 0], size: [0.05, 0.05, 3]}

start:
  position: [-0.5, 0, 0]  # of the payload
  formation: {azimuth: [1.57, 0, 4.2], elevation: 1}
goal:
  position: [3.5, 0, 0]
  formation: {azimuth: [1.57, 0, 4.2], elevation: 1}
