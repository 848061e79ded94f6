# One way in which a person may go on.

# Such as "keep on", "pass left" or "stop".
string name
# Its probability.
float64 weight
# A Gaussian at each of the forecast's times.
float64[] x
float64[] y
float64[] cov_xx
float64[] cov_xy
float64[] cov_yy
