# Trained on the public recordings but for hotel.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.052, -0.104, -0.149, -0.595, -0.252, -0.018, -0.33, -0.152, 0.009, 0.101,
        0.028, 0.028, 0.087, 0.219, -0.018, -0.003, -0.202, 0.134, 0.381, 0.222, -0.052, -0.148,
        -0.215, 0.108, -0.15, -0.036, -0.072, -0.052, 0.022, -0.015, -0.044, 0.181, 0.083, 0.034,
        -0.009, -0.248, 0.146, -0.314, 0.003, 0.041, -0.025, 0.023, -0.022, -0.031, 0.005, 0.0,
        0.002, 0.048, -0.068, 0.071, -0.214, -0.174, -0.125, 0.001, 0.063, 0.109, 0.117, -0.251,
        0.023, 0.046, -0.163, -0.103, 0.017, -0.11, -0.022, -0.04, 0.037, 0.059, 0.007, -0.066,
        -0.088, 0.031, 0.119, 0.072, -0.066, -0.065, -0.124, 0.045, -0.063, -0.019, -0.079, -0.009,
        -0.013, -0.027, -0.029, 0.044, 0.006, -0.001, 0.006, -0.112, 0.059, -0.106, 0.0, -0.008,
        -0.01, 0.036, -0.03, -0.016, 0.007, -0.01, -0.004, 0.037, -0.011, 0.029, -0.078, -0.092,
        -0.065, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.063, 0.193,
        0.011, 0.077, -0.059, 0.003, 0.124, 0.061, 0.011, -0.082, -0.214, 0.047, -0.081, -0.03,
        -0.041, 0.004, 0.098, 0.011, -0.093, -0.065, -0.007, 0.054, 0.023, -0.199, 0.075, -0.043,
        -0.111, -0.225, -0.174, 0.053, 0.141, 0.097, -0.012, -0.091, -0.064, 0.034, -0.062, 0.069,
        0.03, -0.059, -0.044, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.033, 0.13, 0.082, 0.008, -0.017, 0.015, 0.061, 0.032, -0.004, -0.068, -0.14, 0.026,
        -0.036, -0.009, 0.031, 0.116, 0.046, -0.018, -0.056, 0.02, -0.012, 0.005, 0.004, -0.096,
        0.037, -0.024, -0.038, 0.014, 0.027, 0.045, 0.013, 0.031, 0.097, -0.045, -0.035, 0.014,
        -0.035, 0.033, 0.005, -0.021, -0.011]
      refinement: 1.0
      blend.along: 0.7421
      blend.across: 1.244
      blend.speed: 0.2878
      blend.heading: 0.5296
      blend.earlier_velocity: 1.2222
      blend.origin: 0.2384
      blend.slow_strictness: 6.1631
      blend.noise_tolerance: 2.6829
      blend.falloff: 0.9556
      blend.thin_tolerance: 3.245
      blend.thin_distrust: 0.1276
      blend.same_person: 1.0436
      blend.recency: 0.074
      blend.unfinished: 0.0398
      blend.speed_lasts: 3.6885
      blend.heading_lasts: 2.1076
      blend.closes_along: 0.4621
      blend.closes_across: 0.2204
      blend.closes_if_slowed: 0.8712
      blend.closing_time: 4.7153
      blend.own: 0.6119
      blend.own_fades: 0.9398
      blend.own_when_slow: 20.6125
      blend.own_when_noisy: 0.6131
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.3188
      blend.route_certainty: 0.1188
      blend.route_grows: 0.1848
      blend.agreement: 0.08
      blend.own_agreement: 0.9071
      belief.heading: -3.465
      belief.turning: 0.6762
      belief.slowing: 0.0176
      belief.miss: -0.2069
      belief.detour: -1.0398
      belief.distance: -1.1731
      belief.votes: 0.2309
      belief.majority: 0.2563
      belief.popularity: 0.375
      belief.elsewhere: -2.0094
      belief.elsewhere_if_learned: -0.0094
      belief.elsewhere_if_slow: 1.7068
      belief.influence: 0.1351
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "hotel.weights.npz"
