# Trained on the public recordings but for zara1.
/**:
  ros__parameters:
    fitted:
      version: 3
      gait: [-0.001, -0.057, -0.095, -0.158, -0.665, -0.277, -0.044, -0.324, -0.192, 0.003, 0.109,
        0.051, 0.024, 0.08, 0.199, -0.013, 0.038, -0.167, 0.022, 0.398, 0.209, -0.003, -0.166,
        -0.23, 0.098, -0.129, -0.019, -0.025, -0.035, 0.089, -0.039, -0.08, 0.193, 0.094, 0.025,
        -0.018, -0.258, 0.087, -0.305, -0.002, 0.041, -0.015, 0.111, -0.045, -0.007, 0.005, -0.016,
        -0.043, 0.032, -0.086, 0.032, -0.193, -0.138, -0.137, 0.005, 0.068, 0.104, 0.142, -0.277,
        0.017, 0.073, -0.165, -0.112, 0.018, -0.113, -0.03, -0.036, 0.035, 0.059, -0.003, -0.049,
        -0.07, -0.005, 0.125, 0.067, -0.055, -0.071, -0.135, 0.041, -0.054, -0.011, -0.067, -0.013,
        0.0, -0.036, -0.044, 0.039, 0.008, -0.009, 0.002, -0.108, 0.033, -0.105, -0.003, -0.013,
        -0.01, 0.042, -0.038, -0.006, -0.002, -0.015, -0.022, 0.021, -0.007, 0.012, -0.07, -0.082,
        -0.071, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.068, 0.186,
        -0.027, 0.088, -0.038, 0.0, 0.125, 0.048, 0.017, -0.086, -0.213, 0.031, -0.072, -0.023,
        0.014, -0.017, 0.115, 0.007, -0.103, -0.078, -0.006, 0.063, 0.038, -0.204, 0.047, -0.043,
        -0.12, -0.223, -0.177, 0.034, 0.149, 0.111, 0.0, -0.09, -0.059, 0.05, -0.051, 0.076, 0.026,
        -0.047, -0.03, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.033,
        0.128, 0.072, 0.018, -0.007, 0.017, 0.069, 0.027, 0.002, -0.065, -0.138, 0.017, -0.032,
        -0.007, 0.045, 0.111, 0.061, -0.02, -0.062, 0.014, -0.01, 0.012, 0.019, -0.093, 0.026,
        -0.027, -0.042, 0.004, 0.024, 0.043, 0.017, 0.039, 0.094, -0.043, -0.032, 0.016, -0.025,
        0.036, 0.003, -0.017, -0.005]
      refinement: 1.0
      blend.along: 0.7163
      blend.across: 1.2618
      blend.speed: 0.3244
      blend.heading: 0.3233
      blend.earlier_velocity: 1.0125
      blend.origin: 0.3738
      blend.slow_strictness: 6.4272
      blend.noise_tolerance: 2.6788
      blend.falloff: 0.8172
      blend.thin_tolerance: 3.5923
      blend.thin_distrust: 0.1082
      blend.same_person: 1.0525
      blend.recency: 0.1154
      blend.unfinished: 0.0609
      blend.speed_lasts: 4.0056
      blend.heading_lasts: 2.0697
      blend.closes_along: 0.4505
      blend.closes_across: 0.1836
      blend.closes_if_slowed: 1.001
      blend.closing_time: 5.2242
      blend.own: 0.4015
      blend.own_fades: 0.8491
      blend.own_when_slow: 13.0525
      blend.own_when_noisy: 1.0346
      blend.own_when_blocked: 0.9996
      blend.given_route: 0.2999
      blend.learned_route: 0.3955
      blend.route_certainty: 0.0887
      blend.route_grows: 0.1728
      blend.agreement: 0.0648
      blend.own_agreement: 1.6118
      belief.heading: -3.4005
      belief.turning: 0.5732
      belief.slowing: 0.0277
      belief.miss: -0.2788
      belief.detour: -0.9363
      belief.distance: -1.1751
      belief.votes: 0.2474
      belief.majority: 0.3603
      belief.popularity: 0.2015
      belief.elsewhere: -1.8012
      belief.elsewhere_if_learned: 0.1988
      belief.elsewhere_if_slow: 2.1968
      belief.influence: 0.1203
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "zara1.weights.npz"
