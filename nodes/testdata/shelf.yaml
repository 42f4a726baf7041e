# The team starts above a shelf, so it cannot take off from the floor below.
version: 1
team: {type: multirotors, robots: 2, cable_length: 0.5}
workspace: {min: [-2, -2, 0], max: [2, 2, 2.5]}
floor: 0
obstacles:
  - {type: box, center: [0, 0, 0.6], size: [2, 2, 0.05]}
start: {position: [0, 0, 1]}
goal: {position: [0.5, 0, 1]}
