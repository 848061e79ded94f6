# Every parameter at its default. docs/parameters.md has tuning advice.
/**:
  ros__parameters:

    ## How the node connects to the robot.
    # Trackers' topics. Empty: those whose type can only mean people.
    input_topics: [""]
    # Frame of the tracks and of every output.
    frame: "odom"
    # Frame of the robot.
    robot_frame: "base_link"
    # Scene file, with walls and destinations. Empty: none.
    scene: ""
    # Live map, used unless the scene has one. Empty: none.
    map_topic: "map"
    # Configure and activate without a lifecycle manager.
    autostart: true
    # Most forecasts a second (0.1 to 1000 Hz).
    max_rate: 20.0
    # Silence after which the outputs are emptied (0.1 to 60 s).
    input_timeout: 1.5
    # How long a message waits for its transform (0 to 5 s).
    transform_timeout: 0.5
    # Size above which ~/forecast is thinned in time (1000 to 1e+08 B).
    max_forecast_bytes: 250000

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
    # File that keeps what is learned of the place. Empty: none.
    site_memory: ""

    ## Which of a tracker's objects are people.
    # Class names, and numbers, that mean a person.
    person_classes: ["person", "people", "pedestrian", "human", "body", "0", "15"]
    # Objects less certain than this are left out (0 to 1).
    min_confidence: 0.0
    # DepthAI's y points up, though its frame says down.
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

    ## Any constant in docs/model.md can be changed:
    # constants:
    #   passing_distance: 0.6
