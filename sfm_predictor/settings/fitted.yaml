# Written by sfm-predictor train. Nothing was held back.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.079, -0.092, -0.169, -0.737, -0.297, -0.005, -0.283, -0.186, 0.011, 0.112,
        0.006, 0.035, 0.054, 0.152, -0.056, -0.012, -0.131, 0.099, 0.494, 0.213, -0.028, -0.19,
        -0.238, 0.162, -0.218, -0.018, -0.025, -0.038, 0.039, -0.036, -0.048, 0.25, 0.111, 0.036,
        -0.044, -0.286, 0.138, -0.338, 0.006, 0.034, -0.018, 0.07, -0.033, 0.037, 0.026, 0.003,
        -0.04, 0.016, -0.125, 0.075, -0.234, -0.125, -0.134, 0.001, 0.092, 0.094, 0.131, -0.309,
        -0.032, 0.032, -0.145, -0.113, 0.015, -0.117, -0.012, -0.046, 0.023, 0.031, -0.047, -0.065,
        -0.055, 0.018, 0.155, 0.072, -0.057, -0.091, -0.128, 0.067, -0.093, -0.01, -0.075, -0.031,
        -0.001, -0.043, -0.053, 0.06, 0.024, -0.006, -0.009, -0.084, 0.057, -0.103, 0.001, -0.031,
        -0.025, 0.058, -0.046, -0.019, -0.001, -0.009, -0.024, 0.026, 0.01, 0.032, -0.078, -0.08,
        -0.072, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.023, 0.095,
        -0.063, 0.063, -0.002, -0.014, 0.112, 0.048, 0.026, -0.071, -0.205, 0.017, -0.071, -0.004,
        0.031, -0.026, 0.099, -0.008, -0.138, -0.083, 0.018, 0.088, 0.043, -0.206, 0.023, -0.041,
        -0.08, -0.194, -0.188, 0.059, 0.134, 0.109, -0.021, -0.074, -0.063, 0.062, -0.09, 0.069,
        0.025, -0.047, 0.018, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.014, 0.091, 0.05, 0.003, 0.011, 0.01, 0.061, 0.026, 0.004, -0.066, -0.132, 0.009, -0.031,
        0.0, 0.051, 0.12, 0.06, -0.032, -0.087, 0.006, -0.004, 0.017, 0.017, -0.08, 0.018, -0.027,
        -0.03, -0.016, 0.028, 0.051, 0.006, 0.031, 0.082, -0.038, -0.028, 0.036, -0.013, 0.034,
        0.002, -0.008, 0.023]
      refinement: 1.0
      blend.along: 0.5858
      blend.across: 0.6857
      blend.speed: 0.2775
      blend.heading: 0.3954
      blend.earlier_velocity: 0.8009
      blend.origin: 0.2095
      blend.slow_strictness: 2.1401
      blend.noise_tolerance: 1.375
      blend.falloff: 1.1921
      blend.thin_tolerance: 2.6878
      blend.thin_distrust: 0.4756
      blend.same_person: 1.5615
      blend.recency: 0.0433
      blend.unfinished: 0.0467
      blend.speed_lasts: 2.0266
      blend.heading_lasts: 1.568
      blend.closes_along: 0.3408
      blend.closes_across: 0.2908
      blend.closes_if_slowed: 1.2395
      blend.closing_time: 3.9486
      blend.own: 0.9445
      blend.own_fades: 0.5741
      blend.own_when_slow: 0.8272
      blend.own_when_noisy: 0.153
      blend.own_when_blocked: 0.5753
      blend.given_route: 0.2876
      blend.learned_route: 0.336
      blend.route_certainty: 0.4931
      blend.route_grows: 0.189
      blend.agreement: 0.0519
      blend.own_agreement: 2.116
      belief.heading: -2.7541
      belief.turning: 0.5011
      belief.slowing: -0.3066
      belief.miss: -0.2148
      belief.detour: -0.7068
      belief.distance: -0.8543
      belief.votes: 0.2061
      belief.majority: 0.6989
      belief.popularity: 0.3014
      belief.elsewhere: -2.4993
      belief.elsewhere_if_learned: 1.0568
      belief.elsewhere_if_slow: 2.1542
      belief.influence: 0.083
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "fitted.weights.npz"
