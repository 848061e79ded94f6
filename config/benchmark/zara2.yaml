# Written by `make fit`. Fitted on: eth, hotel, univ1, univ3, zara1, zara3, uni_examples, thor1,
# magni_a, atc_10h, navware13, lcas, pets_tracker, pets_matched, vru_moving, vru_starting,
# vru_stopping, vru_waiting, citr_people, citr_cart, dut_intersection, sind_changchun,
# sind_chongqing, simulated lobby, simulated steady walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.054, -0.096, -0.156, -0.651, -0.213, -0.02, -0.358, -0.12, 0.001, 0.107,
        0.054, 0.028, 0.062, 0.168, -0.036, 0.022, -0.159, 0.137, 0.376, 0.209, -0.072, -0.141,
        -0.268, 0.148, -0.207, -0.042, -0.079, -0.045, 0.022, -0.012, -0.068, 0.185, 0.065, 0.048,
        -0.015, -0.262, 0.13, -0.326, 0.002, 0.041, -0.021, 0.029, -0.027, -0.024, 0.002, 0.002,
        -0.011, 0.041, -0.061, 0.056, -0.222, -0.131, -0.125, 0.001, 0.065, 0.102, 0.131, -0.262,
        0.039, 0.043, -0.162, -0.073, 0.017, -0.114, -0.048, -0.039, 0.026, 0.045, -0.013, -0.034,
        -0.066, 0.051, 0.116, 0.07, -0.045, -0.064, -0.137, 0.062, -0.088, -0.021, -0.077, -0.014,
        0.018, -0.02, -0.026, 0.05, 0.014, 0.028, 0.007, -0.092, 0.053, -0.111, -0.001, -0.007,
        -0.006, 0.046, -0.031, -0.007, 0.01, -0.005, -0.003, 0.036, 0.0, 0.023, -0.081, -0.071,
        -0.065, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.049, 0.177,
        -0.02, 0.112, -0.034, 0.019, 0.102, 0.062, -0.021, -0.076, -0.262, 0.077, -0.081, -0.048,
        -0.046, -0.016, 0.125, 0.023, -0.096, -0.07, -0.021, 0.055, 0.019, -0.225, 0.087, -0.045,
        -0.114, -0.222, -0.173, 0.054, 0.141, 0.098, 0.004, -0.087, -0.055, 0.039, -0.062, 0.082,
        0.026, -0.057, -0.027, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.026, 0.124, 0.082, 0.024, -0.011, 0.026, 0.064, 0.023, -0.009, -0.059, -0.157, 0.035,
        -0.035, -0.017, 0.029, 0.115, 0.063, -0.011, -0.057, 0.022, -0.014, 0.005, 0.009, -0.094,
        0.042, -0.025, -0.039, 0.008, 0.029, 0.045, 0.017, 0.037, 0.097, -0.039, -0.027, 0.015,
        -0.022, 0.039, 0.004, -0.018, -0.003]
      refinement: 1.0
      blend.along: 0.8182
      blend.across: 1.2101
      blend.speed: 0.2776
      blend.heading: 0.4717
      blend.earlier_velocity: 1.1316
      blend.origin: 0.1727
      blend.slow_strictness: 5.2433
      blend.noise_tolerance: 2.7449
      blend.falloff: 0.7232
      blend.thin_tolerance: 3.6496
      blend.thin_distrust: 0.1295
      blend.same_person: 1.2561
      blend.recency: 0.0803
      blend.unfinished: 0.0481
      blend.speed_lasts: 5.2381
      blend.heading_lasts: 2.1564
      blend.closes_along: 0.4174
      blend.closes_across: 0.202
      blend.closes_if_slowed: 0.9054
      blend.closing_time: 6.2659
      blend.own: 0.5985
      blend.own_fades: 0.8107
      blend.own_when_slow: 6.448
      blend.own_when_noisy: 0.7413
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.4229
      blend.route_certainty: 0.0832
      blend.route_grows: 0.1649
      blend.agreement: 0.064
      blend.own_agreement: 1.0632
      belief.heading: -3.5291
      belief.turning: 0.6116
      belief.slowing: -0.0721
      belief.miss: -0.3059
      belief.detour: -0.8835
      belief.distance: -1.1314
      belief.votes: 0.2679
      belief.majority: -0.0913
      belief.popularity: 0.1413
      belief.elsewhere: -1.8032
      belief.elsewhere_if_learned: 0.1968
      belief.elsewhere_if_slow: 2.3477
      belief.influence: 0.0714
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "zara2.npz"
