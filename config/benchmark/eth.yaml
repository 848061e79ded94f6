# Written by `make fit`. Fitted on: hotel, univ1, univ3, zara1, zara2, zara3, uni_examples.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [0.0, -0.027, -0.108, -0.171, -0.625, -0.282, -0.007, -0.342, -0.174, 0.017, 0.136,
        0.005, -0.082, 0.105, 0.185, -0.036, 0.06, -0.15, -0.018, 0.221, 0.197, 0.006, -0.103,
        -0.221, 0.093, -0.049, -0.003, -0.066, -0.075, 0.052, -0.019, -0.116, 0.09, 0.107, 0.034,
        0.008, -0.201, 0.094, -0.04, 0.03, 0.02, -0.044, 0.03, -0.016, -0.069, -0.046, 0.014,
        -0.015, 0.07, -0.009, 0.062, -0.012, -0.219, -0.149, 0.002, 0.041, 0.111, 0.113, -0.267,
        0.057, 0.041, -0.174, -0.113, 0.014, -0.128, -0.02, -0.018, 0.047, 0.087, 0.008, -0.029,
        -0.084, -0.011, 0.099, 0.068, -0.055, -0.034, -0.172, 0.038, -0.02, -0.004, -0.042, 0.018,
        0.004, -0.031, -0.023, 0.048, 0.0, -0.004, 0.022, -0.142, 0.04, -0.015, 0.011, 0.023, 0.023,
        0.038, -0.027, 0.006, 0.015, -0.012, -0.005, 0.031, -0.032, 0.024, -0.005, -0.131, -0.077,
        0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.072, 0.237, -0.002,
        0.066, -0.076, -0.005, 0.077, 0.087, 0.015, -0.049, -0.234, -0.016, -0.03, -0.057, -0.092,
        -0.043, 0.073, 0.042, -0.029, -0.009, -0.006, 0.023, -0.012, -0.222, -0.002, -0.036, -0.098,
        -0.244, -0.141, 0.004, 0.131, 0.057, 0.011, -0.074, -0.03, 0.012, -0.053, 0.061, 0.048,
        -0.089, -0.117, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.036,
        0.148, 0.095, 0.009, -0.027, 0.005, 0.052, 0.048, 0.002, -0.04, -0.155, -0.003, -0.015,
        -0.021, 0.013, 0.1, 0.055, -0.001, -0.015, 0.049, -0.016, -0.001, -0.004, -0.125, 0.006,
        -0.014, -0.031, 0.02, 0.032, 0.041, 0.026, 0.026, 0.088, -0.04, -0.024, 0.004, -0.052,
        0.031, 0.019, -0.05, -0.05]
      refinement: 1.0
      blend.along: 0.7939
      blend.across: 1.2931
      blend.speed: 0.2441
      blend.heading: 0.4508
      blend.earlier_velocity: 0.9613
      blend.origin: 0.2634
      blend.slow_strictness: 4.6629
      blend.noise_tolerance: 2.1798
      blend.falloff: 0.9682
      blend.thin_tolerance: 3.7422
      blend.thin_distrust: 0.2001
      blend.same_person: 1.8206
      blend.recency: 0.1015
      blend.unfinished: 0.0796
      blend.speed_lasts: 3.886
      blend.heading_lasts: 2.182
      blend.closes_along: 0.379
      blend.closes_across: 0.1907
      blend.closes_if_slowed: 0.9371
      blend.closing_time: 7.868
      blend.own: 0.8575
      blend.own_fades: 0.8974
      blend.own_when_slow: 13.2845
      blend.own_when_noisy: 0.4926
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.3662
      blend.route_certainty: 0.1104
      blend.route_grows: 0.2292
      blend.agreement: 0.0666
      blend.own_agreement: 1.0408
      belief.heading: -3.5118
      belief.turning: 0.6534
      belief.slowing: -0.0775
      belief.miss: -0.2285
      belief.detour: -0.9378
      belief.distance: -1.128
      belief.votes: 0.2546
      belief.majority: 0.0629
      belief.popularity: 0.2706
      belief.elsewhere: -1.8961
      belief.elsewhere_if_learned: 0.1039
      belief.elsewhere_if_slow: 2.1195
      belief.influence: 0.1261
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "eth.npz"
