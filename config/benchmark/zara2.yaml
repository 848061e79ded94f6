# Trained on the public recordings but for zara2.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.05, -0.095, -0.148, -0.653, -0.246, -0.026, -0.352, -0.148, 0.007, 0.105,
        0.039, 0.027, 0.067, 0.191, -0.028, 0.002, -0.17, 0.103, 0.382, 0.208, -0.049, -0.151,
        -0.225, 0.119, -0.15, -0.041, -0.077, -0.051, 0.025, -0.009, -0.065, 0.189, 0.067, 0.041,
        -0.02, -0.249, 0.15, -0.314, 0.005, 0.044, -0.025, 0.023, -0.026, -0.027, 0.002, 0.002,
        -0.002, 0.049, -0.066, 0.08, -0.214, -0.157, -0.13, 0.001, 0.061, 0.102, 0.12, -0.265,
        0.029, 0.051, -0.164, -0.09, 0.014, -0.112, -0.036, -0.038, 0.028, 0.055, 0.004, -0.057,
        -0.072, 0.034, 0.122, 0.067, -0.053, -0.069, -0.126, 0.048, -0.063, -0.02, -0.077, -0.008,
        -0.003, -0.02, -0.028, 0.049, 0.01, 0.011, 0.001, -0.108, 0.06, -0.106, 0.0, -0.006, -0.008,
        0.04, -0.031, -0.012, 0.009, -0.005, -0.004, 0.038, -0.007, 0.033, -0.078, -0.085, -0.067,
        0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.048, 0.184, -0.018,
        0.085, -0.039, 0.013, 0.111, 0.05, 0.001, -0.078, -0.235, 0.042, -0.078, -0.04, -0.04,
        -0.014, 0.101, 0.019, -0.094, -0.079, -0.016, 0.055, 0.029, -0.216, 0.063, -0.038, -0.117,
        -0.223, -0.171, 0.049, 0.14, 0.104, 0.002, -0.091, -0.063, 0.031, -0.061, 0.068, 0.027,
        -0.052, -0.034, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.026,
        0.126, 0.079, 0.013, -0.012, 0.019, 0.062, 0.021, -0.009, -0.065, -0.147, 0.024, -0.035,
        -0.014, 0.031, 0.115, 0.052, -0.014, -0.057, 0.017, -0.014, 0.006, 0.009, -0.098, 0.033,
        -0.022, -0.041, 0.005, 0.026, 0.044, 0.016, 0.035, 0.096, -0.042, -0.033, 0.014, -0.028,
        0.033, 0.004, -0.017, -0.007]
      refinement: 1.0
      blend.along: 0.8997
      blend.across: 1.1922
      blend.speed: 0.3261
      blend.heading: 0.4822
      blend.earlier_velocity: 0.9844
      blend.origin: 0.216
      blend.slow_strictness: 5.4708
      blend.noise_tolerance: 2.5305
      blend.falloff: 0.5493
      blend.thin_tolerance: 4.0809
      blend.thin_distrust: 0.1213
      blend.same_person: 1.3981
      blend.recency: 0.0889
      blend.unfinished: 0.0642
      blend.speed_lasts: 5.1624
      blend.heading_lasts: 2.1253
      blend.closes_along: 0.3954
      blend.closes_across: 0.233
      blend.closes_if_slowed: 0.9569
      blend.closing_time: 5.0453
      blend.own: 0.6242
      blend.own_fades: 0.9944
      blend.own_when_slow: 9.9605
      blend.own_when_noisy: 0.9186
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.4744
      blend.route_certainty: 0.1097
      blend.route_grows: 0.2113
      blend.agreement: 0.0598
      blend.own_agreement: 1.1503
      belief.heading: -3.5362
      belief.turning: 0.5746
      belief.slowing: 0.0501
      belief.miss: -0.2987
      belief.detour: -0.899
      belief.distance: -1.149
      belief.votes: 0.2474
      belief.majority: -0.052
      belief.popularity: 0.154
      belief.elsewhere: -1.8332
      belief.elsewhere_if_learned: 0.1668
      belief.elsewhere_if_slow: 2.4128
      belief.influence: 0.074
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "zara2.weights.npz"
