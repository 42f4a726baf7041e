# Sixteen multirotors carry a payload through pillars that stand closer than their ring is wide.
version: 1

team:
  type: multirotors
  robots: 16
  cable_length: 1.2
  payload_mass: 0.04

workspace: {min: [-4.9, -2, -0.3], max: [4.9, 2, 1.7]}

obstacles:
  - {type: box, center: [-0.04, 1, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [-1.54, -1.98, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [-0.72, -1.56, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [1.35, -1.98, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [-0.64, 1.84, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [-1.54, -0.54, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [0.74, 0.17, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [-1.21, 1.13, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [0.15, -1.57, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [1.3, 1.71, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [1.87, 0.69, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [-0.59, -0.51, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [1.01, -1.19, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [1.74, -0.61, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [-1.77, 0.49, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [0.3, 1.94, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [-1.53, 1.92, 0.7], size: [0.1, 0.1, 3]}
  - {type: box, center: [0.28, -0.73, 0.7], size: [0.1, 0.1, 3]}

start:
  position: [-3.4, 0, 0]
  formation:
    azimuth: [11.25deg, 33.75deg, 56.25deg, 78.75deg, 101.25deg, 123.75deg, 146.25deg, 168.75deg, 191.25deg, 213.75deg, 236.25deg, 258.75deg, 281.25deg, 303.75deg, 326.25deg, 348.75deg]
    elevation: 0.95
goal:
  position: [3.4, 0, 0]
  formation:
    azimuth: [11.25deg, 33.75deg, 56.25deg, 78.75deg, 101.25deg, 123.75deg, 146.25deg, 168.75deg, 191.25deg, 213.75deg, 236.25deg, 258.75deg, 281.25deg, 303.75deg, 326.25deg, 348.75deg]
    elevation: 0.95
