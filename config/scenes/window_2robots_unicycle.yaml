# Two unicycles on a rod drive through a narrow gap.
version: 1

team:
  type: unicycles
  robots: 2
  rod_length: 0.5  # m; one number for all rods, or a list
  max_speed: 0.5
  max_turn_rate: 0.5

workspace: {min: [-1.5, -0.51], max: [1.5, 0.51]}

obstacles:
  - {type: box, center: [0, 1], size: [0.1, 1.5]}
  - {type: box, center: [0, -1], size: [0.1, 1.5]}

start:
  position: [-0.999801, 0]  # halfway along the chain
  formation: {heading: 0, rod_angle: -1.57}
goal:
  position: [1.000199, 0]
  formation: {heading: 0, rod_angle: -1.57}
