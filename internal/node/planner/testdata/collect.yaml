# Two multirotors in the open, with a via point off their straight way.
version: 1
team: {type: multirotors, robots: 2, cable_length: 0.5}
workspace: {min: [-2, -2, 0], max: [2, 2, 2]}
start: {position: [-0.4, 0, 0.5]}
via:
  - {position: [0, 0.3, 0.5], radius: 0.1}
goal: {position: [0.4, 0, 0.5]}
