# Written by sfm-predictor calibrate. ADE on the part not fitted went from 1.120 to 0.133 m, a gain
# of 88.1%.
/**:
  ros__parameters:
    frame: "map"
    fitted:
      version: 2
      gait: [-0.076, -0.104, -0.166, -0.165, -0.752, -0.274, -0.105, -0.297, -0.163, 0.072, 0.181,
        -0.046, 0.034, 0.058, 0.144, -0.057, -0.023, -0.13, 0.118, 0.493, 0.219, -0.033, -0.179,
        -0.239, 0.199, -0.218, -0.02, -0.023, -0.036, 0.026, -0.038, -0.041, 0.239, 0.111, 0.036,
        -0.036, -0.278, 0.168, -0.343, -0.01, 0.037, -0.01, 0.075, -0.033, 0.035, 0.04, -0.002,
        -0.053, 0.014, -0.116, 0.067, -0.241, -0.102, -0.158, 0.133, 0.136, 0.096, 0.127, -0.315,
        -0.022, 0.134, -0.149, -0.098, -0.109, -0.249, 0.005, -0.045, 0.024, 0.029, -0.055, -0.066,
        -0.057, 0.032, 0.148, 0.072, -0.048, -0.089, -0.126, 0.083, -0.092, -0.007, -0.071, -0.034,
        -0.004, -0.043, -0.047, 0.055, 0.025, 0.005, -0.012, -0.081, 0.068, -0.103, 0.008, -0.028,
        -0.026, 0.047, -0.041, -0.014, 0.012, -0.008, -0.025, 0.011, 0.002, 0.028, -0.079, -0.07,
        -0.085, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.198, 0.382,
        0.063, 0.06, -0.006, -0.013, 0.436, 0.056, 0.022, -0.269, -0.539, 0.135, -0.074, 0.247,
        0.356, 0.032, 0.111, -0.014, -0.151, 0.276, 0.013, 0.097, -0.281, -0.683, 0.121, -0.044,
        0.306, -0.021, -0.185, 0.075, 0.136, 0.106, 0.319, -0.084, -0.068, -0.365, -0.587, 0.112,
        0.023, -0.045, 0.004, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        -0.132, 0.19, 0.106, -0.004, 0.009, 0.015, 0.061, 0.027, 0.005, 0.069, -0.063, 0.051,
        -0.032, -0.221, 0.157, 0.139, 0.054, -0.03, -0.09, -0.049, -0.004, 0.023, 0.202, 0.034,
        0.052, -0.03, -0.379, 0.029, 0.032, 0.053, 0.008, 0.032, -0.091, -0.038, -0.03, 0.348,
        0.262, 0.049, 0.001, -0.009, 0.015]
      refinement: 1.0
      blend.along: 1.0558
      blend.across: 0.7689
      blend.speed: 0.1788
      blend.heading: 0.2175
      blend.earlier_velocity: 0.8317
      blend.origin: 0.2137
      blend.slow_strictness: 2.3247
      blend.noise_tolerance: 0.5945
      blend.falloff: 1.3431
      blend.thin_tolerance: 2.06
      blend.thin_distrust: 0.4047
      blend.same_person: 2.5223
      blend.recency: 0.0566
      blend.unfinished: 0.038
      blend.speed_lasts: 2.2245
      blend.heading_lasts: 0.8593
      blend.closes_along: 0.432
      blend.closes_across: 0.2766
      blend.closes_if_slowed: 1.1214
      blend.closing_time: 2.6043
      blend.own: 0.449
      blend.own_fades: 0.4632
      blend.own_when_slow: 1.7095
      blend.own_when_noisy: 0.1528
      blend.own_when_blocked: 0.6918
      blend.given_route: 0.2295
      blend.learned_route: 0.287
      blend.route_certainty: 0.4765
      blend.route_grows: 0.173
      blend.agreement: 0.0374
      blend.own_agreement: 1.2201
      belief.heading: -2.5815
      belief.turning: 0.6136
      belief.slowing: -0.2667
      belief.miss: -0.2361
      belief.detour: -0.9849
      belief.distance: -0.7215
      belief.votes: 0.1979
      belief.majority: 0.7465
      belief.popularity: 0.2839
      belief.elsewhere: -2.4259
      belief.elsewhere_if_learned: 0.8552
      belief.elsewhere_if_slow: 1.8476
      belief.influence: 0.0464
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
