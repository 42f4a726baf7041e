# Three multirotors cross a furnished loft of two rooms, which is a mesh.
version: 1

team:
  type: multirotors
  robots: 3

workspace: {min: [-5, -3, 0.2], max: [5, 3, 2.7]}  # without one, the map's bounds serve
floor: 0

obstacles:
  - {type: map, file: pcdbcbs_loft.obj}  # built in; a file of your own is sought beside this one

start: [-3.8, -1.8, 0.5]  # of the payload
goal: [3.6, 1.9, 0.5]
