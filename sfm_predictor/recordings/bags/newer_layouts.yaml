# As layouts.yaml, for the packages that have since changed. Tried when those do not fit.
hunav_msgs:
  Agents: Header header, Agent[] agents
  Agent: int32 id, uint8 type, uint8 skin, string name, int8 group_id, Pose position, float32 yaw,
    Twist velocity, float32 desired_velocity, float32 radius, float32 linear_vel,
    float32 angular_vel, AgentBehavior behavior, Pose[] goals, bool cyclic_goals,
    float32 goal_radius, Point[] closest_obs
  AgentBehavior: uint8 type, uint8 state, uint8 configuration, float32 duration, bool once,
    float32 vel, float32 dist, float32 social_force_factor, float32 goal_force_factor,
    float32 obstacle_force_factor, float32 other_force_factor
