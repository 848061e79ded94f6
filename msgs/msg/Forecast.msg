# Where everyone will be. Metres and seconds, in the header's frame.

# The stamp is that of the newest observation.
std_msgs/Header header
# Seconds after the stamp.
float64[] times
Destination[] destinations
Person[] people
