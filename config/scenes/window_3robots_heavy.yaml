# Three 1.5 kg multirotors, of the kind that PX4 and ArduPilot fly, carry 1 kg through a gap.
version: 1

team:
  type: multirotors
  robots: [uav1, uav2, uav3]
  mass: 1.5
  inertia: [0.02, 0.02, 0.035]
  radius: 0.35  # reaches the propellers' tips
  arm_length: 0.225
  torque_per_force: 0.016
  thrust_to_weight: 2.2
  cable_length: 1.5
  payload_mass: 1

floor: 0
workspace: {min: [-5, -2.5, 0], max: [5, 2.5, 3.5]}

obstacles:
  - {type: box, center: [0, 1.8, 2], size: [0.4, 1.4, 4]}
  - {type: box, center: [0, -1.8, 2], size: [0.4, 1.4, 4]}

start:
  position: [-2.5, 0, 0.6]  # of the payload
  formation: {elevation: 55deg}
goal:
  position: [2.5, 0, 0.6]
  formation: {elevation: 55deg}

# These autopilots are softer and slower to tilt than a Crazyflie, and need more room and less haste.
hardware:
  clearance: 0.2
  separation: 0.25
  max_speed: 1
  max_acceleration: 0.6
  max_cable_rate: 0.3
