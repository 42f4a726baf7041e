# Sixteen unicycles on rods drive through a door as wide as one rod.
version: 1

team:
  type: unicycles
  robots: 16
  rod_length: 0.5

workspace: {min: [-3, -4.25], max: [3, 4.25]}

obstacles:
  - {type: box, center: [0, 2.5], size: [0.1, 4.5]}
  - {type: box, center: [0, -2.5], size: [0.1, 4.5]}

start:
  position: [-1.5, 0]
  formation: {heading: 0, rod_angle: -90deg}
goal:
  position: [1.5, 0]
  formation: {heading: 0, rod_angle: -90deg}
