<library path="sfm_nav2_critic">
  <class type="mppi::critics::ForecastCritic" base_class_type="mppi::critics::CriticFunction">
    <description>Keeps clear of where people will be when the robot gets there</description>
  </class>
</library>
