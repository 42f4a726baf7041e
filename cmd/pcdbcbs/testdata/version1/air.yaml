version: 1
name: air
team:
  type: multirotors
  robots: [left, right]
  payload: parcel
  mass: [0.034, 0.036]
  cable_length: [0.5, 0.55]
  inertia: [1.7e-5, 1.7e-5, 2.9e-5]
  payload_mass: 0.008
  radius: 0.09
  arm_length: 0.045
  torque_per_force: 0.007
  thrust_to_weight: 1.45
  max_speed: 3
  max_rate: 7
  dt: 0.02
workspace: {min: [-2, -1.5, -1], max: [2, 1.5, 2]}
floor: 0
hardware: {clearance: 0.1, max_tilt: 25deg, firmware: stock}
obstacles:
  - {type: box, name: shelf, center: [0.7, 0.6, 1], size: [0.2, 0.6, 2], yaw: 30deg}
  - {type: cylinder, center: [-0.6, -0.6, 1], radius: 0.15, height: 2}
  - {type: sphere, body: lamp, center: [0, 0, 1.5], radius: 0.1}
start: [0, 0, 0.5]
via: [{position: [0.03, 0, 0.5], radius: 0.02}]
goal: {position: [0.06, 0, 0.5], yaw: 2deg, formation: {azimuth: [90deg, 270deg], elevation: 1}}
