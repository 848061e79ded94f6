# Trained on the public recordings but for eth.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.052, -0.098, -0.157, -0.648, -0.255, -0.008, -0.343, -0.14, 0.012, 0.112,
        0.004, 0.027, 0.079, 0.202, -0.022, -0.002, -0.173, 0.084, 0.394, 0.223, -0.031, -0.15,
        -0.216, 0.091, -0.147, -0.026, -0.06, -0.042, 0.029, -0.022, -0.069, 0.173, 0.102, 0.036,
        -0.005, -0.247, 0.156, -0.312, 0.008, 0.045, -0.019, 0.042, -0.035, -0.03, -0.012, 0.004,
        -0.011, 0.049, -0.069, 0.103, -0.213, -0.162, -0.129, 0.002, 0.065, 0.099, 0.112, -0.266,
        0.027, 0.042, -0.169, -0.104, 0.019, -0.115, -0.007, -0.038, 0.034, 0.059, 0.004, -0.071,
        -0.073, 0.019, 0.127, 0.073, -0.062, -0.064, -0.131, 0.035, -0.062, -0.014, -0.072, -0.004,
        -0.019, -0.031, -0.036, 0.042, 0.012, -0.005, 0.009, -0.115, 0.062, -0.106, 0.002, -0.005,
        -0.003, 0.037, -0.037, -0.015, 0.001, -0.011, -0.009, 0.037, -0.013, 0.042, -0.078, -0.088,
        -0.067, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.061, 0.195,
        -0.025, 0.035, -0.032, 0.019, 0.137, 0.07, 0.022, -0.06, -0.203, -0.037, -0.065, -0.025,
        -0.025, -0.02, 0.052, 0.027, -0.089, -0.066, 0.013, 0.073, 0.057, -0.195, -0.005, -0.037,
        -0.104, -0.223, -0.172, 0.029, 0.14, 0.1, -0.003, -0.08, -0.059, 0.045, -0.058, 0.053,
        0.028, -0.051, -0.027, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.032, 0.133, 0.075, -0.011, -0.005, 0.021, 0.073, 0.037, 0.0, -0.057, -0.136, -0.011,
        -0.03, -0.007, 0.039, 0.116, 0.035, -0.013, -0.055, 0.02, -0.005, 0.014, 0.019, -0.098,
        0.005, -0.022, -0.035, 0.013, 0.031, 0.048, 0.013, 0.032, 0.096, -0.041, -0.032, 0.019,
        -0.034, 0.027, 0.004, -0.017, -0.004]
      refinement: 1.0
      blend.along: 0.8148
      blend.across: 1.3059
      blend.speed: 0.256
      blend.heading: 0.5674
      blend.earlier_velocity: 1.2381
      blend.origin: 0.2285
      blend.slow_strictness: 4.6428
      blend.noise_tolerance: 2.4739
      blend.falloff: 0.8141
      blend.thin_tolerance: 3.4655
      blend.thin_distrust: 0.2464
      blend.same_person: 1.5081
      blend.recency: 0.0643
      blend.unfinished: 0.0674
      blend.speed_lasts: 3.2919
      blend.heading_lasts: 1.7437
      blend.closes_along: 0.4006
      blend.closes_across: 0.1925
      blend.closes_if_slowed: 1.0017
      blend.closing_time: 6.0913
      blend.own: 0.9487
      blend.own_fades: 1.0414
      blend.own_when_slow: 15.9472
      blend.own_when_noisy: 0.6588
      blend.own_when_blocked: 0.9996
      blend.given_route: 0.2999
      blend.learned_route: 0.3885
      blend.route_certainty: 0.1513
      blend.route_grows: 0.255
      blend.agreement: 0.0782
      blend.own_agreement: 1.1925
      belief.heading: -3.5142
      belief.turning: 0.6159
      belief.slowing: 0.0417
      belief.miss: -0.2223
      belief.detour: -0.9555
      belief.distance: -1.1454
      belief.votes: 0.2408
      belief.majority: 0.0731
      belief.popularity: 0.2838
      belief.elsewhere: -1.9258
      belief.elsewhere_if_learned: 0.0742
      belief.elsewhere_if_slow: 2.1782
      belief.influence: 0.1203
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "eth.weights.npz"
