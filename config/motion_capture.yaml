# The settings of Crazyswarm2's motion capture that go with crazyflies.yaml. See docs/crazyflie.md.
/motion_capture_tracking:
  ros__parameters:
    type: optitrack      # or vicon, qualisys and others
    hostname: localhost  # the computer that runs the vendor's software
    topics:
      frame_id: mocap
      poses: {qos: {mode: sensor, deadline: 100.0}}  # Hz
      tf: {child_frame_id: "{}_mocap"}
    marker_configurations:
      # One marker, taken for the body's centre. For a marker that sits elsewhere, add an entry
      # whose p0 is the way from the centre to the marker, in metres.
      centred_marker:
        offset: [0.0, 0.0, 0.0]
        points: {p0: [0.0, 0.0, 0.0]}
    dynamics_configurations:
      default:  # the tracker loses a body that exceeds these; plans are rehearsed with these speeds
        max_velocity: [2.0, 2.0, 3.0]             # m/s
        max_angular_velocity: [20.0, 20.0, 10.0]  # rad/s
        max_roll: 1.4                             # rad
        max_pitch: 1.4                            # rad
        max_fitness_score: 0.001
