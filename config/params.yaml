# Every parameter at its default. docs/parameters.md has tuning advice.
/**:
  ros__parameters:

    ## How the node connects to the robot.
    # Trackers' and lasers' topics. Empty: the trackers, or else the lasers.
    input_topics: [""]
    # Frame of the tracks and of every output.
    frame: "odom"
    # Frame of the robot.
    robot_frame: "base_link"
    # Scene file, with walls and destinations. Empty: none.
    scene: ""
    # Live map, used unless the scene has one. Empty: none.
    map_topic: "map"
    # Nav2's global costmap, whose shape the keepout mask takes. Empty: the map's.
    costmap_topic: "global_costmap/costmap"
    # The robot's plan, a nav_msgs/Path. Empty: none.
    plan_topic: ""
    # Nominal speed along that plan (0.01 to 20 m/s).
    robot_speed: 0.5
    # Configure and activate without a lifecycle manager.
    autostart: true
    # Most forecasts a second (0.1 to 1000 Hz).
    max_rate: 20.0
    # Silence after which the outputs are emptied (0.1 to 60 s).
    input_timeout: 1.5
    # How long a message waits for its transform (0 to 5 s).
    transform_timeout: 0.5

    ## What to forecast, and by which model.
    # How far ahead to forecast (0.01 to 60 s).
    horizon: 4.8
    # Time between the points of a path (0.01 to 5 s).
    step: 0.2
    # Alternative futures for each person (1 to 20).
    modes: 6
    # The model (full, constant_velocity, helbing, tamura, nishida, an, zainuddin).
    model: "full"
    # How long a hidden person is kept (0 to 10 s).
    occlusion_time: 1.5
    # How far a detection may be from the track that it joins (0.05 to 5 m).
    association_gate: 0.6
    # Radius of the robot (0 to 5 m).
    robot_radius: 0.3
    # How firmly people react to it. 0.5: as recorded (0 to 10).
    robot_reaction: 0.5
    # Threads for a forecast of more than 128 people (1 to 64).
    threads: 1
    # File that keeps what is learned of the place. Empty: none.
    site_memory: ""
    # Name of the floor in that memory. Empty: known by its map.
    floor: ""

    ## Which of a tracker's objects are people.
    # Class names, and numbers, that mean a person.
    person_classes: ["person", "people", "pedestrian", "human", "body", "0", "15", "wheelchair", "pram", "stroller", "pushchair", "scooter", "escooter", "kickscooter", "segway", "personal_mobility", "skater", "skateboard", "skateboarder", "cyclist", "bicycle", "bike", "ebike", "biker", "bicyclist", "rider", "motorcycle", "motorbike", "motorcyclist"]
    # Objects less certain than this are left out (0 to 1).
    min_confidence: 0.0
    # Metres in the tracker's unit: 0.001 for millimetres (1e-06 to 1e+06).
    input_scale: 1.0
    # Take DepthAI 2's y to point up, until its boxes show which way it does.
    depthai_y_up: true
    # Read only the markers in this namespace. Empty: all.
    marker_namespace: ""
    # Your own message type, such as my_msgs/msg/Walkers.
    custom_type: ""
    # Its list of people. Empty: the message is one.
    custom_items: ""
    # Each one's position, as a dotted path.
    custom_position: "position"
    # Each one's id, if any.
    custom_id: ""
    # Each one's velocity, if any.
    custom_velocity: ""
    # Each one's class, if any.
    custom_label: ""
    # Each one's quaternion, or yaw in radians, if any.
    custom_heading: ""
    # Each one's radius in metres, if any.
    custom_radius: ""

    ## What planners are given.
    # Extra outputs (teb, mpc_planner, cohan, autoware, predicted_objects, collision_monitor).
    outputs: [""]
    # Size above which ~/forecast is thinned in time (1000 to 1e+08 B).
    max_forecast_bytes: 250000
    # Side of ~/occupancy, round the robot (4 to 100 m).
    grid_size: 20.0
    # Its cell (0.02 to 1 m).
    grid_resolution: 0.1
    # Time ahead at which cost halves (0.1 to 100 s).
    cost_half_life: 3.0
    # Most ~/occupancy grids a second (0.1 to 100 Hz).
    occupancy_rate: 5.0
    # Most ~/keepout_mask grids a second (0.01 to 100 Hz).
    keepout_rate: 1.0
    # Further clearance that ~/keepout_mask gives to people (0 to 2 m).
    keepout_margin: 0.15
    # Time ahead in the collision monitor's cloud (0 to 5 s).
    collision_horizon: 1.0
    # mpc_planner's integrator_step (0.01 to 5 s).
    mpc_step: 0.2
    # mpc_planner's N (1 to 600).
    mpc_steps: 30
    # mpc_planner's world frame. Empty: as frame.
    mpc_frame: ""

    ## Any constant in docs/model.md can be changed:
    # constants:
    #   passing_distance: 0.6
