# Three multirotors cross a room of 6 by 4 m, in which two people wander.
version: 1

team:
  type: multirotors
  robots: 3

workspace: {min: [-3, -2, 0.3], max: [3, 2, 1.7]}  # too low to fly over anyone
floor: 0

obstacles:  # in simulation they walk at up to 1 m/s, turn at random, and do not dodge
  - {type: cylinder, center: [-0.4, 1.2, 1], radius: 0.25, height: 2, body: walker1, wander: 1}
  - {type: cylinder, center: [0.8, -1.2, 1], radius: 0.25, height: 2, body: walker2, wander: 1}

start: [-2.4, 0, 0.6]
goal: [2.4, 0, 0.6]
