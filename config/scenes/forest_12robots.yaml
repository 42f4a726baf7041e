# Twelve multirotors carry a payload through pillars that stand closer than their ring is wide.
version: 1

team:
  type: multirotors
  robots: 12
  cable_length: 1
  payload_mass: 0.03

workspace: {min: [-4.7, -2, -0.3], max: [4.7, 2, 1.5]}

obstacles:
  - {type: box, center: [-0.04, 1, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [-1.54, -1.98, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [-0.72, -1.56, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [-1.4, 0.74, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [1.35, -1.98, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [-0.64, 1.84, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [-1.54, -0.54, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [0.74, 0.17, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [0.15, -1.57, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [1.3, 1.71, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [1.87, 0.69, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [-0.59, -0.51, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [1.01, -1.19, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [-1.5, 1.91, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [1.74, -0.61, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [0.3, 1.94, 0.6], size: [0.1, 0.1, 2.8]}
  - {type: box, center: [0.28, -0.73, 0.6], size: [0.1, 0.1, 2.8]}

start:
  position: [-3.2, 0, 0]
  formation:
    azimuth: [15deg, 45deg, 75deg, 105deg, 135deg, 165deg, 195deg, 225deg, 255deg, 285deg, 315deg, 345deg]
    elevation: 0.95
goal:
  position: [3.2, 0, 0]
  formation:
    azimuth: [15deg, 45deg, 75deg, 105deg, 135deg, 165deg, 195deg, 225deg, 255deg, 285deg, 315deg, 345deg]
    elevation: 0.95
