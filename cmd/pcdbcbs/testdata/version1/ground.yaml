version: 1
name: ground
team:
  type: unicycles
  robots: 2
  rod_length: 0.4
  length: 0.11
  width: 0.1
  max_speed: 0.4
  min_speed: -0.2
  max_turn_rate: 1
  min_turn_rate: -0.8
  dt: 0.1
workspace: {min: [-1, -1], max: [1, 1]}
obstacles:
  - {type: box, center: [0.1, 0.5], size: [0.3, 0.2]}
start: {position: [0, 0], formation: {heading: 0, rod_angle: -90deg}}
goal: [0.1, 0]
