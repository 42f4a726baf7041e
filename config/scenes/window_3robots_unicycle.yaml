# Three unicycles on rods drive through a narrow gap.
version: 1

team:
  type: unicycles
  robots: 3
  rod_length: 0.5  # m; one number for all rods, or a list
  max_speed: 0.5
  max_turn_rate: 0.5

workspace: {min: [-2.5, -0.51], max: [2.5, 0.51]}

obstacles:
  - {type: box, center: [0, 1], size: [0.1, 1.5]}
  - {type: box, center: [0, -1], size: [0.1, 1.5]}

start:
  position: [-0.999602, 0]  # halfway along the chain
  formation: {heading: 0, rod_angle: -1.57}
goal:
  position: [1.000398, 0]
  formation: {heading: 0, rod_angle: -1.57}
