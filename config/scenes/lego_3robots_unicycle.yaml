# Three unicycles on rods drive round a wall, as in the paper's experiment.
version: 1

team:
  type: unicycles
  robots: 3
  rod_length: 0.381  # m; one number for all rods, or a list
  width: 0.1
  max_speed: 0.5
  max_turn_rate: 0.5

workspace: {min: [-2, -2.5], max: [2, 0.5]}

obstacles:
  - {type: box, center: [0, 0], size: [0.1, 1.3]}

start:
  position: [-0.734555, 0.273313]  # halfway along the chain
  formation: {heading: -1.57, rod_angle: [0.8, -0.8]}
goal:
  position: [0.719053, -0.257351]
  formation: {heading: 1.57, rod_angle: [-2.4, 2.4]}
