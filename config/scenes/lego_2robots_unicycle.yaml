# Two unicycles on a rod drive round a wall, as in the paper's experiment.
version: 1

team:
  type: unicycles
  robots: 2
  rod_length: 0.381  # m; one number for all rods, or a list
  width: 0.1
  max_speed: 1.5
  max_turn_rate: 1.5

workspace: {min: [-2, -2.5], max: [2, 0.5]}

obstacles:
  - {type: box, center: [0, 0], size: [0.1, 1.3]}

start:
  position: [-0.8095, 0]  # halfway along the chain
  formation: {heading: -1.57, rod_angle: 0}
goal:
  position: [1.000152, -0.1905]
  formation: {heading: 1.57, rod_angle: 1.57}
