# A tracked pillar stands on the straight way from start to goal, far from the origin.
version: 1
team: {type: multirotors, robots: 3, payload_mass: 0.0054}
workspace: {min: [0, 0, 0.1], max: [5, 4, 1.6]}
floor: 0
obstacles:
  - {type: cylinder, name: pillar, body: pillar, center: [2.5, 2, 1], radius: 0.25, height: 2}
start: [1, 2, 0.5]
goal: [4, 2, 0.5]
