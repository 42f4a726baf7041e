# Sixteen multirotors carry a payload through a door less than half as wide as their ring.
version: 1

team:
  type: multirotors
  robots: 16
  cable_length: 1.2
  payload_mass: 0.04

workspace: {min: [-3, -2, -0.3], max: [3, 2, 1.7]}

obstacles:
  - {type: box, center: [0, 1.4, 0.7], size: [0.1, 2.2, 3]}
  - {type: box, center: [0, -1.4, 0.7], size: [0.1, 2.2, 3]}

start:
  position: [-1.5, 0, 0]
  formation:
    azimuth: [11.25deg, 33.75deg, 56.25deg, 78.75deg, 101.25deg, 123.75deg, 146.25deg, 168.75deg, 191.25deg, 213.75deg, 236.25deg, 258.75deg, 281.25deg, 303.75deg, 326.25deg, 348.75deg]
    elevation: 0.95
goal:
  position: [1.5, 0, 0]
  formation:
    azimuth: [11.25deg, 33.75deg, 56.25deg, 78.75deg, 101.25deg, 123.75deg, 146.25deg, 168.75deg, 191.25deg, 213.75deg, 236.25deg, 258.75deg, 281.25deg, 303.75deg, 326.25deg, 348.75deg]
    elevation: 0.95
