# Four unicycles on rods drive through a forest of pillars.
version: 1

team:
  type: unicycles
  robots: 4
  rod_length: 0.5  # m; one number for all rods, or a list
  max_speed: 0.5
  max_turn_rate: 0.5

workspace: {min: [-3.5, -1], max: [6.5, 1.1]}

obstacles:
  - {type: box, center: [1.98004744, 0.77850615], size: [0.1, 0.1]}
  - {type: box, center: [0.88531848, 1.06722759], size: [0.1, 0.1]}
  - {type: box, center: [1.57113637, -1.15806619], size: [0.1, 0.1]}
  - {type: box, center: [0.49218562, -0.91344114], size: [0.1, 0.1]}
  - {type: box, center: [1.84084921, -0.30930851], size: [0.1, 0.1]}
  - {type: box, center: [0.31654607, 0.05111709], size: [0.1, 0.1]}
  - {type: box, center: [2.96037699, -1.01616782], size: [0.1, 0.1]}
  - {type: box, center: [2.60358725, 0.11674219], size: [0.1, 0.1]}
  - {type: box, center: [1.12813892, 0.12228256], size: [0.1, 0.1]}
  - {type: box, center: [2.85402234, 1.01610816], size: [0.1, 0.1]}
  - {type: box, center: [0.00590824, 1.04307058], size: [0.1, 0.1]}

start:
  position: [-1.249999, 0.001194]  # halfway along the chain
  formation: {heading: 0, rod_angle: 3.14}
goal:
  position: [3.750001, 0.001194]
  formation: {heading: 0, rod_angle: [3.14, 3.14, 0.685]}
