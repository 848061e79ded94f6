# Trained on the public recordings but for zara2.
/**:
  ros__parameters:
    fitted:
      version: 3
      gait: [-0.001, -0.051, -0.096, -0.153, -0.663, -0.252, -0.033, -0.341, -0.169, 0.009, 0.105,
        0.048, 0.021, 0.073, 0.181, -0.013, 0.038, -0.167, 0.038, 0.381, 0.202, -0.025, -0.16,
        -0.24, 0.106, -0.139, -0.041, -0.071, -0.041, 0.085, -0.018, -0.077, 0.187, 0.061, 0.023,
        -0.031, -0.267, 0.089, -0.301, -0.012, 0.028, -0.021, 0.097, -0.035, -0.012, -0.013, -0.024,
        -0.034, 0.033, -0.081, 0.027, -0.187, -0.14, -0.136, 0.004, 0.061, 0.106, 0.136, -0.272,
        0.027, 0.062, -0.161, -0.092, 0.013, -0.11, -0.031, -0.033, 0.032, 0.055, 0.006, -0.043,
        -0.071, 0.008, 0.122, 0.066, -0.05, -0.07, -0.135, 0.046, -0.058, -0.021, -0.077, -0.011,
        0.009, -0.025, -0.036, 0.045, 0.005, -0.001, -0.003, -0.11, 0.034, -0.104, -0.007, -0.008,
        -0.007, 0.043, -0.034, -0.006, 0.006, -0.014, -0.019, 0.025, -0.006, 0.01, -0.068, -0.082,
        -0.069, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.059, 0.179,
        -0.021, 0.087, -0.035, 0.007, 0.116, 0.046, 0.016, -0.079, -0.233, 0.031, -0.077, -0.041,
        -0.031, -0.019, 0.103, 0.025, -0.094, -0.065, -0.019, 0.069, 0.031, -0.222, 0.049, -0.04,
        -0.119, -0.214, -0.173, 0.034, 0.142, 0.108, 0.011, -0.089, -0.054, 0.042, -0.054, 0.061,
        0.026, -0.048, -0.037, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.03, 0.126, 0.079, 0.014, -0.01, 0.017, 0.065, 0.019, -0.002, -0.065, -0.148, 0.02, -0.034,
        -0.014, 0.028, 0.108, 0.055, -0.012, -0.057, 0.018, -0.015, 0.015, 0.011, -0.102, 0.027,
        -0.025, -0.042, 0.001, 0.023, 0.04, 0.018, 0.039, 0.092, -0.04, -0.03, 0.014, -0.027, 0.03,
        0.003, -0.017, -0.008]
      refinement: 1.0
      blend.along: 0.8079
      blend.across: 1.4126
      blend.speed: 0.3306
      blend.heading: 0.4371
      blend.earlier_velocity: 1.0281
      blend.origin: 0.2946
      blend.slow_strictness: 5.4937
      blend.noise_tolerance: 2.3723
      blend.falloff: 0.6969
      blend.thin_tolerance: 3.165
      blend.thin_distrust: 0.1309
      blend.same_person: 1.749
      blend.recency: 0.0753
      blend.unfinished: 0.0608
      blend.speed_lasts: 4.648
      blend.heading_lasts: 2.0844
      blend.closes_along: 0.3749
      blend.closes_across: 0.2297
      blend.closes_if_slowed: 1.0327
      blend.closing_time: 4.8634
      blend.own: 0.8248
      blend.own_fades: 0.8478
      blend.own_when_slow: 10.132
      blend.own_when_noisy: 0.6955
      blend.own_when_blocked: 0.9995
      blend.given_route: 0.2999
      blend.learned_route: 0.4158
      blend.route_certainty: 0.0781
      blend.route_grows: 0.1656
      blend.agreement: 0.0729
      blend.own_agreement: 1.0857
      belief.heading: -3.5702
      belief.turning: 0.5775
      belief.slowing: 0.034
      belief.miss: -0.2986
      belief.detour: -0.8635
      belief.distance: -1.1531
      belief.votes: 0.2571
      belief.majority: -0.038
      belief.popularity: 0.1466
      belief.elsewhere: -1.8233
      belief.elsewhere_if_learned: 0.1767
      belief.elsewhere_if_slow: 2.441
      belief.influence: 0.0689
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "zara2.weights.npz"
