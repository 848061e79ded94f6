# A place that people walk to: from the scene, or learned.

string name
float64 x
float64 y
