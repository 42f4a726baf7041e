# Twelve multirotors carry a payload through a door less than half as wide as their ring.
version: 1

team:
  type: multirotors
  robots: 12
  cable_length: 1
  payload_mass: 0.03

workspace: {min: [-2.8, -2, -0.3], max: [2.8, 2, 1.5]}

obstacles:
  - {type: box, center: [0, 1.4, 0.6], size: [0.1, 2.2, 2.8]}
  - {type: box, center: [0, -1.4, 0.6], size: [0.1, 2.2, 2.8]}

start:
  position: [-1.3, 0, 0]
  formation:
    azimuth: [15deg, 45deg, 75deg, 105deg, 135deg, 165deg, 195deg, 225deg, 255deg, 285deg, 315deg, 345deg]
    elevation: 0.95
goal:
  position: [1.3, 0, 0]
  formation:
    azimuth: [15deg, 45deg, 75deg, 105deg, 135deg, 165deg, 195deg, 225deg, 255deg, 285deg, 315deg, 345deg]
    elevation: 0.95
