# Two unicycles on a rod drive round a wall without turning right.
version: 1

team:
  type: unicycles
  robots: 2
  rod_length: 0.5  # m; one number for all rods, or a list
  max_speed: 0.5
  max_turn_rate: 0.5
  min_turn_rate: 0

workspace: {min: [-2.5, -2.5], max: [2.5, 2.5]}

obstacles:
  - {type: box, center: [0, 2], size: [0.2, 4]}

start:
  position: [-0.999801, 0.75]  # halfway along the chain
  formation: {heading: 0, rod_angle: -1.57}
goal:
  position: [1.000199, 0.75]
  formation: {heading: 0, rod_angle: -1.57}
