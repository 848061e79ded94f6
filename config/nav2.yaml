# What the recipe with no plugin adds to Nav2's parameters. Let this command merge it for you:
#   sfm-predictor nav2 mine.yaml -o merged.yaml
# By hand, add to each list and never replace it. If your local costmap lists no `plugins`, first
# write out Nav2's three defaults, with their types, or the robot will see no obstacles.
# From Lyrical on, use the command, since this layer would make the controller wait for each grid.
controller_server:
  ros__parameters:
    FollowPath:
      CostCritic:
        cost_weight: 9.0
        near_goal_distance: 0.5
        near_collision_cost: 170
      GoalAngleCritic:
        threshold_to_consider: 0.25
      PathAngleCritic:
        threshold_to_consider: 0.25

local_costmap:
  local_costmap:
    ros__parameters:
      plugins: [forecast_layer]
      # These two belong to the costmap. Without the first, the forecast's zeros erase real
      # obstacles. Without the second, every cost below lethal becomes free.
      use_maximum: true
      trinary_costmap: false
      forecast_layer:
        plugin: nav2_costmap_2d::StaticLayer
        map_topic: /sfm_predictor/occupancy
        map_subscribe_transient_local: true
        footprint_clearing_enabled: false

global_costmap:
  global_costmap:
    ros__parameters:
      filters: [forecast_filter]
      forecast_filter:
        plugin: nav2_costmap_2d::KeepoutFilter
        filter_info_topic: /sfm_predictor/keepout_filter_info
collision_monitor:
  ros__parameters:
    cmd_vel_in_topic: cmd_vel_smoothed_guarded  # the topic that it had, with this ending
