# Three unicycles on rods sweep up three items between obstacles, after the paper's collecting task.
version: 1

team:
  type: unicycles
  robots: 3
  rod_length: 0.381  # m; one number for all rods, or a list
  width: 0.1
  max_speed: 0.5
  max_turn_rate: 0.5

workspace: {min: [-2.5, -2], max: [2.5, 2]}

obstacles:
  - {type: box, center: [-0.8, -0.5], size: [0.3, 0.6]}
  - {type: cylinder, center: [0.3, 0.05], radius: 0.15}
  - {type: box, center: [1.9, 1.4], size: [0.6, 0.3]}

# The rods form a V that is open to the front, with the middle robot at its tip.
start:
  position: [-2, 0.2]  # halfway along the chain
  formation: {heading: 0, rod_angle: [-135deg, -45deg]}
via:  # the items
  - {position: [-0.8, 0.6], radius: 0.05}
  - {position: [0.3, 0.85], radius: 0.05}
  - {position: [1.3, 0.2], radius: 0.05}
goal:
  position: [1.5, -1.2]
  yaw: -90deg
  formation: {heading: 0, rod_angle: [-135deg, -45deg]}
