# Crazyswarm2's description of the robots in the scene window_3robots_exp. It serves the simulator
# as it is; for real robots, start from the crazyflies.yaml that you already fly with.
fileversion: 3

robots:
  cf1: {enabled: true, type: marked, uri: "radio://0/80/2M/E7E7E7E701", initial_position: [-1.0, 0.27, 0.0]}
  cf2: {enabled: true, type: marked, uri: "radio://0/80/2M/E7E7E7E702", initial_position: [-0.73, 0.0, 0.0]}
  cf3: {enabled: true, type: marked, uri: "radio://0/80/2M/E7E7E7E703", initial_position: [-1.13, -0.24, 0.0]}
  # This entry has the payload tracked. The payload firmware also needs its id to be 255.
  payload: {enabled: true, type: load, id: 255, initial_position: [-1.0, 0.0, 0.0]}

# Crazyswarm2 reads tracking, and the authors' fork reads enabled. Neither ships centred_marker: start
# the server with the motion_capture.yaml beside this file, or copy the marker into your own.
robot_types:
  marked:
    motion_capture: {enabled: true, tracking: librigidbodytracker, marker: centred_marker, dynamics: default}
    battery: {voltage_warning: 3.8, voltage_critical: 3.7}  # the team does not start below the second
  load:
    connection: none
    motion_capture: {enabled: true, tracking: librigidbodytracker, marker: centred_marker, dynamics: default}

all:
  firmware_logging:  # the pre-flight checks read both topics
    enabled: true
    default_topics:
      pose: {frequency: 10}
      status: {frequency: 1}
  firmware_params:
    stabilizer: {estimator: 2, controller: 2}
    locSrv: {extPosStdDev: 1.0e-3}
