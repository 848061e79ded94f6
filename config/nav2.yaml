# What stock Nav2 needs to use the forecasts. launch/nav2.launch.py merges this into your own
# Nav2 parameters, adding to each list. To merge it by hand, do the same.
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
