# Nothing is in the way, until a topic says so.
version: 1
team: {type: multirotors, robots: 2}
workspace: {min: [-2, -2, 0.2], max: [2, 2, 1.6]}
start: [-1, 0.2, 0.5]
goal: [1.4, 0.2, 0.5]
