# Written by `make fit`. Fitted on: eth, hotel, univ1, univ3, zara1, zara2, zara3, uni_examples,
# magni_a, atc_10h, navware13, pets_tracker, pets_matched, vru_moving, vru_starting, vru_stopping,
# vru_waiting, citr_people, citr_cart, dut_intersection, sind_changchun, sind_chongqing, simulated
# lobby, simulated steady walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.077, -0.089, -0.167, -0.736, -0.25, -0.007, -0.337, -0.148, 0.002, 0.105,
        -0.003, 0.034, 0.078, 0.169, -0.056, -0.011, -0.15, 0.145, 0.472, 0.233, -0.05, -0.169,
        -0.256, 0.198, -0.209, -0.009, -0.036, -0.023, 0.042, -0.043, -0.049, 0.237, 0.109, 0.032,
        -0.047, -0.291, 0.163, -0.352, -0.005, 0.028, -0.011, 0.076, -0.024, 0.024, 0.06, -0.012,
        -0.051, -0.006, -0.113, 0.076, -0.244, -0.108, -0.16, 0.002, 0.09, 0.092, 0.128, -0.312,
        -0.023, 0.035, -0.163, -0.092, 0.025, -0.11, -0.005, -0.045, 0.032, 0.028, -0.054, -0.067,
        -0.067, 0.034, 0.137, 0.082, -0.059, -0.085, -0.127, 0.082, -0.088, -0.007, -0.074, -0.034,
        0.003, -0.042, -0.052, 0.048, 0.021, 0.005, -0.015, -0.077, 0.066, -0.101, -0.004, -0.036,
        -0.032, 0.048, -0.036, -0.016, 0.003, -0.009, -0.025, 0.017, 0.016, 0.032, -0.078, -0.074,
        -0.086, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.025, 0.119,
        -0.082, 0.06, -0.011, 0.009, 0.096, 0.059, 0.017, -0.044, -0.211, 0.053, -0.071, -0.011,
        0.016, -0.033, 0.108, -0.012, -0.114, -0.089, 0.013, 0.087, 0.054, -0.227, 0.072, -0.042,
        -0.088, -0.215, -0.189, 0.075, 0.143, 0.108, 0.013, -0.086, -0.064, 0.057, -0.111, 0.084,
        0.023, -0.049, 0.002, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.015, 0.106, 0.051, -0.01, 0.007, 0.018, 0.061, 0.03, 0.001, -0.055, -0.145, 0.021, -0.031,
        -0.003, 0.049, 0.113, 0.05, -0.031, -0.079, -0.001, -0.003, 0.016, 0.019, -0.092, 0.038,
        -0.029, -0.032, -0.025, 0.019, 0.052, 0.009, 0.026, 0.079, -0.039, -0.029, 0.026, -0.019,
        0.041, 0.001, -0.009, 0.015]
      refinement: 1.0
      blend.along: 0.6449
      blend.across: 0.7738
      blend.speed: 0.1857
      blend.heading: 0.1437
      blend.earlier_velocity: 0.7345
      blend.origin: 0.1482
      blend.slow_strictness: 2.1143
      blend.noise_tolerance: 0.7309
      blend.falloff: 1.1715
      blend.thin_tolerance: 2.2646
      blend.thin_distrust: 0.208
      blend.same_person: 1.4981
      blend.recency: 0.0549
      blend.unfinished: 0.0495
      blend.speed_lasts: 2.7252
      blend.heading_lasts: 1.9067
      blend.closes_along: 0.3377
      blend.closes_across: 0.2411
      blend.closes_if_slowed: 1.1447
      blend.closing_time: 5.3585
      blend.own: 0.7118
      blend.own_fades: 0.7703
      blend.own_when_slow: 1.6978
      blend.own_when_noisy: 0.1657
      blend.own_when_blocked: 0.9053
      blend.given_route: 0.2313
      blend.learned_route: 0.3295
      blend.route_certainty: 0.4136
      blend.route_grows: 0.161
      blend.agreement: 0.0568
      blend.own_agreement: 1.1616
      belief.heading: -2.5001
      belief.turning: 0.6522
      belief.slowing: -0.2689
      belief.miss: -0.2288
      belief.detour: -0.9841
      belief.distance: -0.6959
      belief.votes: 0.2173
      belief.majority: 0.7302
      belief.popularity: 0.2947
      belief.elsewhere: -2.3958
      belief.elsewhere_if_learned: 0.8884
      belief.elsewhere_if_slow: 1.808
      belief.influence: 0.0403
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "without_thor1.npz"
