# Trained on the public recordings but for univ1, univ3.
/**:
  ros__parameters:
    fitted:
      version: 3
      gait: [-0.002, -0.05, -0.085, -0.135, -0.729, -0.394, 0.009, -0.228, -0.183, 0.004, 0.081,
        0.033, 0.011, 0.051, 0.134, -0.025, 0.019, -0.116, 0.004, 0.447, 0.167, 0.023, -0.193,
        -0.199, 0.112, -0.1, -0.043, -0.071, -0.035, 0.088, -0.005, -0.051, 0.259, 0.064, 0.023,
        -0.069, -0.253, 0.078, -0.289, -0.015, 0.002, -0.02, 0.116, -0.028, 0.07, 0.014, -0.031,
        -0.088, 0.017, -0.086, 0.008, -0.185, -0.108, -0.164, 0.005, 0.057, 0.094, 0.118, -0.3,
        -0.042, 0.02, -0.134, -0.125, 0.022, -0.086, -0.015, -0.022, 0.023, 0.049, -0.017, -0.064,
        -0.046, -0.018, 0.145, 0.054, -0.047, -0.092, -0.127, 0.052, -0.042, -0.021, -0.078, -0.025,
        -0.011, -0.022, -0.044, 0.068, -0.002, -0.018, -0.023, -0.11, 0.031, -0.099, -0.008, -0.027,
        -0.024, 0.038, -0.031, 0.004, 0.0, -0.022, -0.043, 0.021, -0.005, 0.003, -0.065, -0.071,
        -0.082, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.042, 0.165,
        -0.032, 0.069, -0.036, -0.049, 0.051, 0.051, 0.051, -0.042, -0.21, 0.07, -0.043, -0.036,
        -0.02, -0.022, 0.105, 0.013, -0.137, -0.091, -0.004, 0.089, 0.042, -0.224, 0.082, -0.032,
        -0.123, -0.23, -0.176, 0.041, 0.14, 0.123, 0.006, -0.089, -0.068, 0.042, -0.073, 0.082,
        0.027, -0.039, -0.029, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.025, 0.133, 0.065, 0.002, -0.003, -0.009, 0.037, 0.029, 0.018, -0.056, -0.14, 0.036,
        -0.02, -0.011, 0.042, 0.109, 0.05, -0.014, -0.083, 0.002, -0.008, 0.024, 0.005, -0.109,
        0.041, -0.023, -0.042, -0.004, 0.022, 0.048, 0.014, 0.034, 0.085, -0.044, -0.036, 0.022,
        -0.033, 0.039, 0.003, -0.012, -0.004]
      refinement: 1.0
      blend.along: 0.6069
      blend.across: 1.0026
      blend.speed: 0.2478
      blend.heading: 0.4889
      blend.earlier_velocity: 0.8452
      blend.origin: 0.1977
      blend.slow_strictness: 6.3515
      blend.noise_tolerance: 2.3047
      blend.falloff: 1.0038
      blend.thin_tolerance: 3.6211
      blend.thin_distrust: 0.1453
      blend.same_person: 1.5024
      blend.recency: 0.0705
      blend.unfinished: 0.0488
      blend.speed_lasts: 2.7224
      blend.heading_lasts: 1.6799
      blend.closes_along: 0.4333
      blend.closes_across: 0.204
      blend.closes_if_slowed: 0.9615
      blend.closing_time: 5.0358
      blend.own: 0.7534
      blend.own_fades: 0.8896
      blend.own_when_slow: 9.2046
      blend.own_when_noisy: 0.4742
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.8593
      blend.route_certainty: 0.8998
      blend.route_grows: 0.2343
      blend.agreement: 0.0772
      blend.own_agreement: 0.9617
      belief.heading: -3.1531
      belief.turning: 0.4505
      belief.slowing: 0.0212
      belief.miss: -0.4825
      belief.detour: -0.6833
      belief.distance: -0.7196
      belief.votes: 0.2744
      belief.majority: -0.2476
      belief.popularity: 0.4652
      belief.elsewhere: -1.9496
      belief.elsewhere_if_learned: 0.0504
      belief.elsewhere_if_slow: 2.1104
      belief.influence: 0.0888
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "univ.weights.npz"
