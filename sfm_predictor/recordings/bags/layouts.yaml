# The fields of trackers' messages, for bags that hold no definitions (SQLite before Iron).
# A bare type name is looked for in its own package, then in geometry_msgs, std_msgs and
# builtin_interfaces. Packages with the same fields share an entry.
people_msgs:
  People: Header header, Person[] people
  Person: string name, Point position, Point velocity, float64 reliability, string[] tagnames,
    string[] tags
  PositionMeasurementArray: Header header, PositionMeasurement[] people, float32[] cooccurrence
  PositionMeasurement: Header header, string name, string object_id, Point pos, float64 reliability,
    float64[9] covariance, byte initialization
spencer_tracking_msgs: &spencer
  TrackedPersons: Header header, TrackedPerson[] tracks
  TrackedPerson: uint64 track_id, bool is_occluded, bool is_matched, uint64 detection_id,
    Duration age, PoseWithCovariance pose, TwistWithCovariance twist
pedsim_msgs:
  <<: *spencer
  AgentStates: Header header, AgentState[] agent_states
  AgentState: Header header, uint64 id, uint16 type, string social_state, Pose pose, Twist twist,
    AgentForce forces
  AgentForce: Vector3 desired_force, Vector3 obstacle_force, Vector3 social_force,
    Vector3 group_coherence_force, Vector3 group_gaze_force, Vector3 group_repulsion_force,
    Vector3 random_force
leg_detector_msgs:
  PersonArray: Header header, Person[] people
  Person: Pose pose, uint32 id
leg_tracker_ros2:
  PersonArray: Header header, Person[] people
  Person: Pose pose, uint32 id, float32 covariance, float32 var_obs
upo_laser_people_msgs:
  PersonDetectionList: Header header, PersonDetection[] detections
  PersonDetection: uint32 type, float32 score, Point position
obstacle_detector:
  Obstacles: Header header, SegmentObstacle[] segments, CircleObstacle[] circles
  SegmentObstacle: uint64 uid, Point first_point, Point last_point, Vector3 first_velocity,
    Vector3 last_velocity, string semclass, float64 confidence
  CircleObstacle: uint64 uid, Point center, Vector3 velocity, float64 radius, float64 true_radius,
    string semclass, float64 confidence
vision_msgs:
  Detection3DArray: Header header, Detection3D[] detections
  Detection3D: Header header, ObjectHypothesisWithPose[] results, BoundingBox3D bbox, string id
  ObjectHypothesisWithPose: ObjectHypothesis hypothesis, PoseWithCovariance pose
  ObjectHypothesis: string class_id, float64 score
  BoundingBox3D: Pose center, Vector3 size
  BoundingBox2D: Pose2D center, float64 size_x, float64 size_y
  Pose2D: Point2D position, float64 theta
  Point2D: float64 x, float64 y
depthai_ros_msgs: &depthai
  TrackDetection2DArray: Header header, TrackDetection2D[] detections
  TrackDetection2D: vision_msgs/ObjectHypothesisWithPose[] results, vision_msgs/BoundingBox2D bbox,
    bool is_tracking, string tracking_id, int32 tracking_age, int32 tracking_status
depthai_ros_msgs_v3: *depthai
zed_msgs: &zed
  ObjectsStamped: Header header, Object[] objects
  Object: string label, int16 label_id, string sublabel, float32 confidence, float32[3] position,
    float32[6] position_covariance, float32[3] velocity, bool tracking_available,
    int8 tracking_state, int8 action_state, uint32[8] bounding_box_2d, float32[24] bounding_box_3d,
    float32[3] dimensions_3d, bool skeleton_available, int8 body_format,
    float32[8] head_bounding_box_2d, float32[24] head_bounding_box_3d, float32[3] head_position,
    float32[140] skeleton_2d, float32[210] skeleton_3d
zed_interfaces: *zed
yolo_msgs: &yolo
  DetectionArray: Header header, Detection[] detections
  Detection: int32 class_id, string class_name, float64 score, string id, float64[5] bbox,
    BoundingBox3D bbox3d, Mask mask, KeyPoint2D[] keypoints, KeyPoint3DArray keypoints3d
  BoundingBox3D: Pose center, Vector3 size, string frame_id
  Mask: int32 height, int32 width, Point2D[] data
  Point2D: float64 x, float64 y
  KeyPoint2D: int32 id, Point2D point, float64 score
  KeyPoint3DArray: KeyPoint3D[] data, string frame_id
  KeyPoint3D: int32 id, Point point, float64 score
yolov8_msgs: *yolo
hri_msgs:
  IdsList: Header header, string[] ids
nav2_dynamic_msgs:
  ObstacleArray: Header header, Obstacle[] obstacles
  Obstacle: unique_identifier_msgs/UUID uuid, float32 score, Point position, Vector3 velocity,
    Vector3 size, float64[9] position_covariance, float64[9] velocity_covariance
cohan_msgs:
  TrackedAgents: Header header, TrackedAgent[] agents
  TrackedAgent: uint64 track_id, int8 state, int8 type, string name, TrackedSegment[] segments
  TrackedSegment: int8 type, PoseWithCovariance pose, TwistWithCovariance twist,
    AccelWithCovariance accel
hunav_msgs:
  Agents: Header header, Agent[] agents
  Agent: int32 id, uint8 type, uint8 skin, uint8 behavior, string name, uint8 behavior_state,
    int8 group_id, Pose position, float32 yaw, Twist velocity, float32 desired_velocity,
    float32 radius, float32 linear_vel, float32 angular_vel, Pose[] goals, bool cyclic_goals,
    float32 goal_radius, Point[] closest_obs
social_nav_msgs:
  Pedestrians: Header header, Pedestrian[] pedestrians
  Pedestrian: string identifier, Planar pose, Planar velocity
  Planar: float64 x, float64 y, float64 theta
autoware_perception_msgs:
  TrackedObjects: Header header, TrackedObject[] objects
  TrackedObject: unique_identifier_msgs/UUID object_id, float32 existence_probability,
    ObjectClassification[] classification, TrackedObjectKinematics kinematics, Shape shape
  ObjectClassification: uint8 label, float32 probability
  TrackedObjectKinematics: PoseWithCovariance pose_with_covariance,
    TwistWithCovariance twist_with_covariance, AccelWithCovariance acceleration_with_covariance,
    uint8 orientation_availability, bool is_stationary
  Shape: uint8 type, Polygon footprint, Vector3 dimensions
# Our own, as in msgs/, so that `replay` can write it with no workspace.
sfm_predictor_msgs:
  Forecast: Header header, float64[] times, Destination[] destinations, Person[] people
  Destination: string name, float64 x, float64 y
  Person: string id, string kind, float64 radius, float64 unseen, float64 x, float64 y, int64 group,
    string intention, float64[4] intention_probabilities, string attends_to, string side,
    float64[] destination_probabilities, Mode[] modes
  Mode: string name, float64 weight, float64[] x, float64[] y, float64[] cov_xx, float64[] cov_xy,
    float64[] cov_yy
