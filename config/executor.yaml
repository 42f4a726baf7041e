# The executor's parameters, at their defaults. Copy this file, change it, and give it to a launch
# file as params_file:=FILE. All but auto_execute can only be set at start-up.
# planner.yaml has those on which every node must agree: the scene, its frame, and motion capture.

/**/pcdbcbs_executor:
  ros__parameters:
    # crazyswarm, mavlink or pololu. Empty is pololu for wheeled robots, mavlink for multirotors
    # above 0.25 kg, and crazyswarm for lighter ones.
    driver: ""

    # sim.launch.py has its own defaults for these three (true, true and 0), which a line here overrides.
    # auto_takeoff: false  # take off once, as soon as the pre-flight checks pass
    # auto_execute: false  # follow each new plan without waiting for execute
    # max_hover: 120.0     # s without a plan, after which the team lands; 0 is for ever

    react: false  # follow obstacles all the time, and take new plans on the move; docs/moving.md
    require_reserves: true  # refuse plans that break the scene's limits for hardware

    max_pose_age: 0.25  # s without a pose, after which a body is lost
    max_silence: 0.2    # s without a tick, after which the guardian lands the team; 0 starts none
    deceleration: 1.0   # m/s², the mean while multirotors stop

    # These two scale with the shortest cable or rod, by 0.3 and by 0.2. Shown for 0.5 m.
    # max_error: 0.15       # m that a body may be from its setpoint
    # start_tolerance: 0.1  # m that a body may be from its place at the start of a plan

    # The folder for an MCAP file of each run; "" records nothing. By default it is pcdbcbs in
    # $ROS_HOME, or else in ~/.ros.
    # recordings: /data/flights

    # Only the chosen driver reads its group. docs/mavlink.md and docs/pololu.md list the others.
    crazyswarm:
      crazyflies: ""        # the path of the crazyflies.yaml that the server runs with
      firmware: ""          # stock, lee or payload; empty is the scene's, or else stock
      rate: 0.0             # setpoints per second, from 20 to 100; 0 is 50, or 100 for payload
      packet_limit: 1000.0  # packets per second that one radio can carry
      max_latency: 0.03     # s on the radio, above which the team does not start
      land_voltage: 3.2     # V under load, below which the team lands
      require_status: true  # false flies without firmware logging, and so unchecked
