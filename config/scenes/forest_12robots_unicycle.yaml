# Twelve unicycles on rods drive through a forest of pillars.
version: 1

team:
  type: unicycles
  robots: 12
  rod_length: 0.5

workspace: {min: [-4.9, -3.25], max: [4.9, 3.25]}

obstacles:
  - {type: box, center: [0, -2.93], size: [0.1, 0.1]}
  - {type: box, center: [-0.04, 1.63], size: [0.1, 0.1]}
  - {type: box, center: [-1.98, 1.76], size: [0.1, 0.1]}
  - {type: box, center: [-0.83, -2.48], size: [0.1, 0.1]}
  - {type: box, center: [-0.05, -1.17], size: [0.1, 0.1]}
  - {type: box, center: [-1.56, -0.99], size: [0.1, 0.1]}
  - {type: box, center: [1.35, -3.22], size: [0.1, 0.1]}
  - {type: box, center: [1.54, -2.08], size: [0.1, 0.1]}
  - {type: box, center: [-1.09, 3.25], size: [0.1, 0.1]}
  - {type: box, center: [-0.69, -0.15], size: [0.1, 0.1]}
  - {type: box, center: [-1.62, -3.12], size: [0.1, 0.1]}
  - {type: box, center: [1.54, 0.51], size: [0.1, 0.1]}
  - {type: box, center: [0.34, 0.15], size: [0.1, 0.1]}
  - {type: box, center: [-1.28, 2.31], size: [0.1, 0.1]}
  - {type: box, center: [0.84, -1.54], size: [0.1, 0.1]}
  - {type: box, center: [1.13, 2.91], size: [0.1, 0.1]}
  - {type: box, center: [0.91, 1.24], size: [0.1, 0.1]}
  - {type: box, center: [-1.95, -2.19], size: [0.1, 0.1]}
  - {type: box, center: [-1.32, 1.03], size: [0.1, 0.1]}
  - {type: box, center: [1.91, 2.36], size: [0.1, 0.1]}
  - {type: box, center: [-0.41, 2.69], size: [0.1, 0.1]}
  - {type: box, center: [1.55, -1.01], size: [0.1, 0.1]}
  - {type: box, center: [-1.99, 0.4], size: [0.1, 0.1]}
  - {type: box, center: [-0.31, 0.77], size: [0.1, 0.1]}
  - {type: box, center: [1.81, 1.48], size: [0.1, 0.1]}
  - {type: box, center: [-1.98, 3.08], size: [0.1, 0.1]}
  - {type: box, center: [-0.87, -1.62], size: [0.1, 0.1]}
  - {type: box, center: [0.74, 2.11], size: [0.1, 0.1]}
  - {type: box, center: [0.01, -2.07], size: [0.1, 0.1]}
  - {type: box, center: [0.64, -0.65], size: [0.1, 0.1]}

start:
  position: [-3.4, 0]
  formation: {heading: 0, rod_angle: -90deg}
goal:
  position: [3.4, 0]
  formation: {heading: 0, rod_angle: -90deg}
