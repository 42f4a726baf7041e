# Four unicycles on rods drive round a wall without turning right.
version: 1

team:
  type: unicycles
  robots: 4
  rod_length: 0.5  # m; one number for all rods, or a list
  max_speed: 0.5
  max_turn_rate: 0.5
  min_turn_rate: 0

workspace: {min: [-5, -4], max: [5, 4]}

obstacles:
  - {type: box, center: [0, 2], size: [0.2, 4]}

start:
  position: [-0.999403, 0.25]  # halfway along the chain
  formation: {heading: 0, rod_angle: -1.57}
goal:
  position: [1.000597, 0.25]
  formation: {heading: 0, rod_angle: -1.57}
