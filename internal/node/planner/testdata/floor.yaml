# Two unicycles on an open floor with a pillar, which is quick to plan on.
version: 1
team: {type: unicycles, robots: 2, rod_length: 0.5, max_speed: 0.5, max_turn_rate: 1}
workspace: {min: [-2, -2], max: [2, 2]}
obstacles:
  - {type: cylinder, center: [1.5, 1.5], radius: 0.2, body: pillar}
start: {position: [-0.5, 0], formation: {heading: 0, rod_angle: -1.57}}
goal: {position: [0.5, 0], formation: {heading: 0, rod_angle: -1.57}}
