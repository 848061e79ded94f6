# One person and their futures.

# As the tracker gave it.
string id
# The tracker's class, or "pedestrian".
string kind
float64 radius
# Seconds since they were seen.
float64 unseen
# Where they are at the stamp.
float64 x
float64 y
# Companions share a number.
int64 group

# "standing", "free_walk", "follow" or "avoid", and the chance of each, in that order.
string intention
float64[4] intention_probabilities
# The id that they follow or avoid, "robot", or empty.
string attends_to
# "left" or "right" of whoever is avoided, as the walker sees it, or empty.
string side

# For each of the forecast's destinations. What they lack of 1 is the chance of somewhere else.
float64[] destination_probabilities
# The first is the single best guess. Everyone has as many.
Mode[] modes
