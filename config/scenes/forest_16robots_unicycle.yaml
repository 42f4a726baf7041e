# Sixteen unicycles on rods drive through a forest of pillars.
version: 1

team:
  type: unicycles
  robots: 16
  rod_length: 0.5

workspace: {min: [-4.9, -4.25], max: [4.9, 4.25]}

obstacles:
  - {type: box, center: [0, -3.83], size: [0.1, 0.1]}
  - {type: box, center: [-0.04, 2.13], size: [0.1, 0.1]}
  - {type: box, center: [-1.98, 2.3], size: [0.1, 0.1]}
  - {type: box, center: [-0.83, -3.25], size: [0.1, 0.1]}
  - {type: box, center: [-0.05, -1.53], size: [0.1, 0.1]}
  - {type: box, center: [-1.56, -1.3], size: [0.1, 0.1]}
  - {type: box, center: [-1.4, 1.57], size: [0.1, 0.1]}
  - {type: box, center: [1.35, -4.21], size: [0.1, 0.1]}
  - {type: box, center: [1.54, -2.71], size: [0.1, 0.1]}
  - {type: box, center: [-1.09, 4.25], size: [0.1, 0.1]}
  - {type: box, center: [-0.69, -0.2], size: [0.1, 0.1]}
  - {type: box, center: [-1.62, -4.08], size: [0.1, 0.1]}
  - {type: box, center: [1.54, 0.67], size: [0.1, 0.1]}
  - {type: box, center: [0.34, 0.19], size: [0.1, 0.1]}
  - {type: box, center: [-1.16, -2.14], size: [0.1, 0.1]}
  - {type: box, center: [-1.28, 3.02], size: [0.1, 0.1]}
  - {type: box, center: [0.84, -2.02], size: [0.1, 0.1]}
  - {type: box, center: [0.3, -0.67], size: [0.1, 0.1]}
  - {type: box, center: [1.13, 3.8], size: [0.1, 0.1]}
  - {type: box, center: [-0.75, 0.78], size: [0.1, 0.1]}
  - {type: box, center: [-0.3, 3.1], size: [0.1, 0.1]}
  - {type: box, center: [0.91, 1.62], size: [0.1, 0.1]}
  - {type: box, center: [-0.17, -2.71], size: [0.1, 0.1]}
  - {type: box, center: [-1.95, -2.86], size: [0.1, 0.1]}
  - {type: box, center: [1.76, -1.65], size: [0.1, 0.1]}
  - {type: box, center: [1.91, 3.09], size: [0.1, 0.1]}
  - {type: box, center: [1.94, -0.2], size: [0.1, 0.1]}
  - {type: box, center: [1.87, 1.46], size: [0.1, 0.1]}
  - {type: box, center: [-1.54, -0.37], size: [0.1, 0.1]}
  - {type: box, center: [1.31, -0.91], size: [0.1, 0.1]}
  - {type: box, center: [-1.99, 0.52], size: [0.1, 0.1]}
  - {type: box, center: [0.69, 2.9], size: [0.1, 0.1]}
  - {type: box, center: [0.95, -3.37], size: [0.1, 0.1]}
  - {type: box, center: [-1.98, 4.03], size: [0.1, 0.1]}
  - {type: box, center: [0.16, 3.97], size: [0.1, 0.1]}
  - {type: box, center: [1.91, 4.17], size: [0.1, 0.1]}
  - {type: box, center: [1.91, -3.53], size: [0.1, 0.1]}
  - {type: box, center: [0.03, 1.19], size: [0.1, 0.1]}
  - {type: box, center: [1.47, 2.36], size: [0.1, 0.1]}

start:
  position: [-3.4, 0]
  formation: {heading: 0, rod_angle: -90deg}
goal:
  position: [3.4, 0]
  formation: {heading: 0, rod_angle: -90deg}
