# The planner's parameters, at their defaults. Copy this file, change it, and give it to a launch
# file as params_file:=FILE. Those marked "fixed" can only be set at start-up; `ros2 param set`
# changes the others for the next goal.

/**:  # every node must agree on these, and all are fixed
  ros__parameters:
    # A built-in scene, or the path of a problem file. Each launch file has its own default.
    # scene: window_3robots_exp
    models: ""    # the folder of further dynobench model files
    frame: world  # the frame of the scene's coordinates

    # These count as `frame` unless /tf joins them to it. Crazyswarm2 uses both names for one
    # frame, and does not join them.
    frame_aliases: [world, mocap]

    mocap:
      # One of:
      #   poses         NamedPoseArray, of either version, on /poses
      #   tf            the frames that tf_frame names
      #   pose_stamped  the topics that pose_topic names
      source: poses
      tf_frame: "{body}"  # newer motion_capture_tracking needs "{body}_mocap"
      pose_topic: "{body}/pose"
      # These two correct what our nodes read. Crazyswarm2 reads the tracker itself, and needs z up and metres.
      y_up: false  # true for Motive's default, in which the world and every body have y up
      scale: 1.0   # metres in one of the tracker's units; 0.001 for millimetres

    map:  # obstacles from topics, besides those of the scene; docs/maps.md
      occupancy_grid: ""  # the topic of a nav_msgs/OccupancyGrid, such as /map
      octomap: ""         # of an octomap_msgs/Octomap, such as /octomap_binary
      point_cloud: ""     # of a sensor_msgs/PointCloud2
      unknown: occupied   # or free
      resolution: 0.05    # m; the edge of a cloud's cells
      height: 0.0         # m; that of a grid's walls, or 0 for any height
      band: [0.0, 0.0]    # m above the floor, between which wheeled robots meet a map; zeros choose it

/**/pcdbcbs_planner:
  ros__parameters:
    time_limit: 10.0  # s; the longest that a goal is planned
    improve_for: 2.0  # s spent on better plans after the first
    via_radius: 0.1   # m; how near the team passes a via point
    seed: 1
    threads: 0        # 0 is one for each core

    mocap:
      max_age: 0.5          # s after which a body's pose is stale
      # patience: 2.0       # s that a goal waits for usable poses; sim.launch.py makes it 30
      link_tolerance: 0.03  # m that a measured cable or rod may be off its length
      max_speed: 0.15       # m/s below which a body is at rest

    hardware:
      enabled: true  # keep reserves for real robots, and rehearse each plan in simulation

      # The rest takes its defaults from the scene and the firmware. Each key of a scene's `hardware` section
      # is a parameter here, in SI units. The executor refuses plans that are bolder than the scene allows.
      # may_squeeze: true  # halve the default clearance, with a warning, where it does not fit
      # firmware: ""       # what plans are made for; empty is what the executor flies, or else the likely one
      # clearance: 0.1     # m to obstacles, for example
