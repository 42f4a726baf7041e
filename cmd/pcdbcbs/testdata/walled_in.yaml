# A wall cuts the workspace in two, so there is no plan.
version: 1
team: {type: unicycles, robots: 2}
workspace: {min: [-2, -1], max: [2, 1]}
obstacles:
  - {type: box, center: [0, 0], size: [0.5, 10]}
start: [-1, 0]
goal: [1, 0]
