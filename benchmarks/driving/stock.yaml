# Nav2 with nothing of ours. The values are those of nav2_bringup 1.4.2, but that the laser marks a
# flat layer, and that MPPI keeps its noise, as it does by default, so that a drive can be repeated.
controller_server:
  ros__parameters:
    controller_frequency: 20.0
    failure_tolerance: 0.3
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: nav2_mppi_controller::MPPIController
      motion_model: DiffDrive
      batch_size: 2000
      time_steps: 56
      model_dt: 0.05
      vx_max: 0.5
      vx_min: -0.35
      wz_max: 1.9
      vx_std: 0.2
      wz_std: 0.4
      temperature: 0.3
      gamma: 0.015
      prune_distance: 1.7
      critics: [ConstraintCritic, CostCritic, GoalCritic, GoalAngleCritic, PathAlignCritic,
                PathFollowCritic, PathAngleCritic, PreferForwardCritic]
      ConstraintCritic: {cost_weight: 4.0}
      CostCritic: {cost_weight: 3.81, near_goal_distance: 1.0, trajectory_point_step: 2}
      GoalCritic: {cost_weight: 5.0, threshold_to_consider: 1.4}
      GoalAngleCritic: {cost_weight: 3.0, threshold_to_consider: 0.5}
      PathAlignCritic: {cost_weight: 14.0, max_path_occupancy_ratio: 0.05, trajectory_point_step: 4,
                        threshold_to_consider: 0.5, offset_from_furthest: 20}
      PathFollowCritic: {cost_weight: 5.0, offset_from_furthest: 5, threshold_to_consider: 1.4}
      PathAngleCritic: {cost_weight: 2.0, offset_from_furthest: 4, threshold_to_consider: 0.5,
                        max_angle_to_furthest: 1.0}
      PreferForwardCritic: {cost_weight: 5.0, threshold_to_consider: 0.5}
    Pursuit:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
    Dwb:  # as in nav2_bringup 1.1.20
      plugin: dwb_core::DWBLocalPlanner
      debug_trajectory_details: false
      publish_evaluation: false
      max_vel_theta: 1.0
      acc_lim_x: 2.5
      acc_lim_theta: 3.2
      decel_lim_x: -2.5
      decel_lim_theta: -3.2
      vx_samples: 20
      vtheta_samples: 20
      sim_time: 1.7
      linear_granularity: 0.05
      angular_granularity: 0.025
      critics: [RotateToGoal, Oscillation, BaseObstacle, GoalAlign, PathAlign, PathDist, GoalDist]
      BaseObstacle: {scale: 0.02}
      PathAlign: {scale: 32.0, forward_point_distance: 0.1}
      GoalAlign: {scale: 24.0, forward_point_distance: 0.1}
      PathDist: {scale: 32.0}
      GoalDist: {scale: 24.0}
      RotateToGoal: {scale: 32.0, slowing_factor: 5.0, lookahead_time: -1.0}

collision_monitor:
  ros__parameters:
    base_frame_id: base_link
    odom_frame_id: odom
    enable_stamped_cmd_vel: false
    bond_heartbeat_period: 0.0
    cmd_vel_in_topic: cmd_vel_smoothed
    cmd_vel_out_topic: cmd_vel
    transform_tolerance: 0.2
    source_timeout: 1.0
    polygons: [FootprintApproach]
    FootprintApproach: {type: polygon, action_type: approach, time_before_collision: 1.2,
                        footprint_topic: local_costmap/published_footprint,
                        simulation_time_step: 0.1, min_points: 6}
    observation_sources: [scan]
    scan: {type: scan, topic: scan}

planner_server:
  ros__parameters:
    planner_plugins: [GridBased]
    GridBased: {plugin: "nav2_navfn_planner::NavfnPlanner", tolerance: 0.5}

local_costmap:
  local_costmap:
    ros__parameters:
      global_frame: odom
      update_frequency: 5.0
      rolling_window: true
      width: 3
      height: 3
      resolution: 0.05
      robot_radius: 0.22
      always_send_full_costmap: true
      plugins: [obstacle_layer, inflation_layer]
      obstacle_layer:
        plugin: nav2_costmap_2d::ObstacleLayer
        observation_sources: scan
        scan: {topic: /scan, data_type: LaserScan, clearing: true, marking: true,
               max_obstacle_height: 2.0, raytrace_max_range: 3.0, obstacle_max_range: 2.5}
      inflation_layer:
        plugin: nav2_costmap_2d::InflationLayer
        cost_scaling_factor: 3.0
        inflation_radius: 0.7

global_costmap:
  global_costmap:
    ros__parameters:
      global_frame: map
      update_frequency: 1.0
      resolution: 0.05
      robot_radius: 0.22
      track_unknown_space: true
      always_send_full_costmap: true
      plugins: [static_layer, obstacle_layer, inflation_layer]
      static_layer: {plugin: "nav2_costmap_2d::StaticLayer", map_topic: /map}
      obstacle_layer:
        plugin: nav2_costmap_2d::ObstacleLayer
        observation_sources: scan
        scan: {topic: /scan, data_type: LaserScan, clearing: true, marking: true,
               max_obstacle_height: 2.0, raytrace_max_range: 3.0, obstacle_max_range: 2.5}
      inflation_layer:
        plugin: nav2_costmap_2d::InflationLayer
        cost_scaling_factor: 3.0
        inflation_radius: 0.7
