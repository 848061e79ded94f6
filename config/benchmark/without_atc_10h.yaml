# Written by `make fit`. Fitted on: eth, hotel, univ1, univ3, zara1, zara2, zara3, uni_examples,
# thor1, magni_a, navware13, lcas, pets_tracker, pets_matched, vru_moving, vru_starting,
# vru_stopping, vru_waiting, dut_intersection, sind_changchun, sind_chongqing, simulated lobby,
# simulated steady walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [0.0, -0.077, -0.107, -0.17, -0.761, -0.255, -0.027, -0.309, -0.163, -0.006, 0.116,
        0.004, -0.055, 0.062, 0.149, -0.042, -0.024, -0.143, 0.117, 0.499, 0.223, -0.035, -0.179,
        -0.233, 0.216, -0.181, -0.009, 0.008, -0.007, 0.024, -0.068, -0.034, 0.302, 0.125, 0.032,
        -0.057, -0.28, 0.192, -0.175, 0.003, 0.034, 0.023, 0.075, -0.057, 0.07, 0.076, -0.002,
        -0.067, 0.006, -0.119, 0.069, -0.045, -0.099, -0.158, 0.002, 0.093, 0.111, 0.134, -0.32,
        -0.03, 0.051, -0.156, -0.099, 0.031, -0.12, -0.009, -0.02, 0.026, 0.025, -0.073, -0.068,
        -0.058, 0.032, 0.124, 0.074, -0.049, -0.092, -0.123, 0.091, -0.077, -0.007, -0.082, -0.07,
        -0.012, -0.051, -0.058, 0.034, 0.03, 0.006, -0.022, -0.066, 0.077, -0.075, -0.001, -0.046,
        -0.042, 0.041, -0.043, -0.013, -0.014, -0.007, -0.031, 0.017, 0.025, 0.029, -0.019, -0.074,
        -0.088, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.034, 0.146,
        -0.009, 0.069, -0.047, -0.049, 0.091, 0.065, 0.033, -0.052, -0.192, 0.064, -0.089, -0.007,
        0.053, 0.027, 0.116, -0.035, -0.209, -0.072, 0.01, 0.121, 0.035, -0.198, 0.066, -0.083,
        -0.091, -0.199, -0.148, 0.084, 0.121, 0.097, -0.018, -0.091, -0.071, 0.061, -0.089, 0.074,
        0.008, -0.053, -0.037, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.019, 0.111, 0.055, -0.007, -0.005, 0.005, 0.045, 0.032, 0.01, -0.056, -0.137, 0.024,
        -0.038, -0.001, 0.058, 0.108, 0.053, -0.039, -0.113, -0.001, -0.005, 0.031, 0.011, -0.083,
        0.034, -0.036, -0.033, -0.013, 0.024, 0.056, 0.001, 0.029, 0.074, -0.041, -0.031, 0.026,
        -0.015, 0.036, 0.004, -0.019, -0.008]
      refinement: 1.0
      blend.along: 0.5926
      blend.across: 0.5711
      blend.speed: 0.1526
      blend.heading: 0.2037
      blend.earlier_velocity: 0.894
      blend.origin: 0.1158
      blend.slow_strictness: 1.9396
      blend.noise_tolerance: 0.6499
      blend.falloff: 1.1274
      blend.thin_tolerance: 2.2458
      blend.thin_distrust: 0.3803
      blend.same_person: 1.5771
      blend.recency: 0.044
      blend.unfinished: 0.0488
      blend.speed_lasts: 1.9962
      blend.heading_lasts: 1.5944
      blend.closes_along: 0.3156
      blend.closes_across: 0.2449
      blend.closes_if_slowed: 1.3009
      blend.closing_time: 4.9252
      blend.own: 0.8074
      blend.own_fades: 0.7719
      blend.own_when_slow: 1.2435
      blend.own_when_noisy: 0.1336
      blend.own_when_blocked: 0.561
      blend.given_route: 0.3786
      blend.learned_route: 0.4359
      blend.route_certainty: 0.9124
      blend.route_grows: 0.148
      blend.agreement: 0.0655
      blend.own_agreement: 1.716
      belief.heading: -3.0751
      belief.turning: 0.5856
      belief.slowing: -0.3349
      belief.miss: -0.2021
      belief.detour: -0.7344
      belief.distance: -0.7786
      belief.votes: 0.2056
      belief.majority: 0.7289
      belief.popularity: 0.3062
      belief.elsewhere: -2.5197
      belief.elsewhere_if_learned: 0.8909
      belief.elsewhere_if_slow: 1.7974
      belief.influence: 0.0407
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "without_atc_10h.npz"
