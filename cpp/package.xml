<?xml version="1.0"?>
<?xml-model href="http://download.ros.org/schema/package_format3.xsd" schematypens="http://www.w3.org/2001/XMLSchema"?>
<package format="3">
  <name>sfm_predictor_cpp</name>
  <version>0.5.0</version>
  <description>Scores a robot's paths against sfm_predictor's forecasts. Headers only</description>
  <maintainer email="maintainers@example.org">sfm_predictor maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>cmake</buildtool_depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
