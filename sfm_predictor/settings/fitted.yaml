# Written by sfm-predictor train. Nothing was held back.
/**:
  ros__parameters:
    fitted:
      version: 3
      gait: [-0.001, -0.078, -0.09, -0.152, -0.749, -0.294, -0.023, -0.267, -0.205, -0.001, 0.11,
        0.016, 0.035, 0.055, 0.132, -0.05, 0.007, -0.116, 0.037, 0.501, 0.201, -0.003, -0.198,
        -0.236, 0.159, -0.224, -0.02, -0.017, -0.032, 0.082, -0.039, -0.053, 0.25, 0.102, 0.019,
        -0.048, -0.291, 0.088, -0.345, -0.011, 0.02, -0.018, 0.122, -0.04, 0.065, 0.02, -0.018,
        -0.076, 0.007, -0.124, 0.018, -0.229, -0.098, -0.149, 0.005, 0.093, 0.097, 0.142, -0.315,
        -0.025, 0.051, -0.139, -0.112, 0.026, -0.115, -0.003, -0.045, 0.024, 0.029, -0.044, -0.061,
        -0.046, -0.004, 0.161, 0.07, -0.049, -0.091, -0.13, 0.069, -0.095, -0.011, -0.07, -0.032,
        0.011, -0.044, -0.054, 0.056, 0.019, -0.014, -0.014, -0.088, 0.036, -0.108, -0.005, -0.035,
        -0.023, 0.054, -0.044, -0.003, -0.002, -0.016, -0.035, 0.019, 0.012, 0.008, -0.076, -0.073,
        -0.08, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.028, 0.089, -0.07,
        0.058, 0.006, -0.014, 0.121, 0.046, 0.035, -0.068, -0.205, 0.007, -0.057, -0.006, 0.041,
        -0.03, 0.093, -0.001, -0.136, -0.066, 0.022, 0.099, 0.05, -0.218, 0.012, -0.048, -0.079,
        -0.187, -0.19, 0.037, 0.138, 0.111, -0.006, -0.066, -0.052, 0.072, -0.087, 0.063, 0.024,
        -0.043, 0.009, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.016,
        0.089, 0.048, 0.002, 0.015, 0.01, 0.066, 0.025, 0.008, -0.064, -0.134, 0.005, -0.025,
        -0.001, 0.049, 0.111, 0.058, -0.028, -0.086, 0.008, -0.001, 0.024, 0.02, -0.087, 0.013,
        -0.033, -0.029, -0.021, 0.022, 0.046, 0.008, 0.034, 0.078, -0.034, -0.026, 0.037, -0.014,
        0.031, 0.001, -0.008, 0.019]
      refinement: 1.0
      blend.along: 0.7043
      blend.across: 0.7579
      blend.speed: 0.1819
      blend.heading: 0.3008
      blend.earlier_velocity: 0.6903
      blend.origin: 0.2088
      blend.slow_strictness: 2.8499
      blend.noise_tolerance: 0.9578
      blend.falloff: 1.3367
      blend.thin_tolerance: 4.102
      blend.thin_distrust: 0.4222
      blend.same_person: 1.4425
      blend.recency: 0.0455
      blend.unfinished: 0.0441
      blend.speed_lasts: 3.3022
      blend.heading_lasts: 1.4581
      blend.closes_along: 0.3636
      blend.closes_across: 0.2576
      blend.closes_if_slowed: 1.1389
      blend.closing_time: 4.4603
      blend.own: 0.8331
      blend.own_fades: 0.7156
      blend.own_when_slow: 1.3823
      blend.own_when_noisy: 0.1654
      blend.own_when_blocked: 0.3767
      blend.given_route: 0.3396
      blend.learned_route: 0.3574
      blend.route_certainty: 0.5617
      blend.route_grows: 0.1954
      blend.agreement: 0.0598
      blend.own_agreement: 1.4451
      belief.heading: -2.7973
      belief.turning: 0.4935
      belief.slowing: -0.3077
      belief.miss: -0.2115
      belief.detour: -0.6907
      belief.distance: -0.8753
      belief.votes: 0.2019
      belief.majority: 0.7076
      belief.popularity: 0.2893
      belief.elsewhere: -2.4841
      belief.elsewhere_if_learned: 1.0451
      belief.elsewhere_if_slow: 2.1315
      belief.influence: 0.0802
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "fitted.weights.npz"
