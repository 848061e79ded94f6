# Written by `make fit`. Fitted on: eth, hotel, univ1, univ3, zara1, zara2, zara3, uni_examples,
# thor1, atc_10h, navware13, lcas, vru_moving, vru_starting, vru_stopping, vru_waiting, citr_people,
# citr_cart, dut_intersection, sind_changchun, sind_chongqing, simulated lobby, simulated steady
# walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [0.0, -0.056, -0.081, -0.137, -0.767, -0.282, 0.004, -0.291, -0.165, 0.017, 0.083,
        -0.026, 0.021, 0.005, 0.047, -0.076, 0.093, -0.063, 0.094, 0.413, 0.148, -0.092, -0.195,
        -0.27, 0.098, -0.23, -0.022, -0.046, -0.065, 0.117, -0.028, -0.038, 0.149, 0.082, -0.049,
        -0.048, -0.243, 0.097, -0.326, -0.01, 0.023, -0.045, 0.124, -0.029, 0.011, -0.025, -0.018,
        -0.11, -0.009, -0.054, 0.035, -0.22, -0.071, -0.092, 0.001, 0.065, 0.081, 0.106, -0.318,
        -0.026, 0.023, -0.149, -0.111, 0.004, -0.09, 0.02, -0.034, 0.004, 0.007, -0.039, 0.0,
        -0.033, 0.036, 0.16, 0.043, -0.06, -0.073, -0.161, 0.039, -0.098, -0.012, -0.052, 0.008,
        0.037, -0.032, -0.01, 0.071, 0.014, -0.028, 0.003, -0.118, 0.039, -0.099, -0.005, -0.008,
        0.01, 0.059, -0.026, 0.015, 0.019, -0.016, -0.029, 0.014, -0.003, 0.015, -0.074, -0.05,
        -0.052, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.012, 0.048,
        -0.079, 0.113, 0.03, -0.019, 0.116, 0.026, -0.017, -0.08, -0.262, 0.006, -0.09, -0.018,
        -0.018, -0.038, 0.142, 0.003, -0.129, -0.056, -0.002, 0.03, -0.009, -0.238, 0.068, -0.043,
        -0.092, -0.202, -0.197, 0.053, 0.12, 0.083, -0.012, -0.072, -0.068, -0.006, -0.072, 0.138,
        0.033, -0.024, 0.064, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.01,
        0.07, 0.046, 0.043, 0.024, 0.016, 0.077, 0.014, -0.005, -0.049, -0.146, 0.0, -0.039, -0.007,
        0.027, 0.131, 0.083, -0.012, -0.063, 0.028, -0.007, 0.006, 0.009, -0.095, 0.034, -0.031,
        -0.034, -0.013, 0.056, 0.052, 0.023, 0.035, 0.087, -0.036, -0.034, 0.012, -0.026, 0.064,
        0.001, 0.008, 0.046]
      refinement: 1.0
      blend.along: 0.5064
      blend.across: 0.6942
      blend.speed: 0.181
      blend.heading: 0.2518
      blend.earlier_velocity: 0.5846
      blend.origin: 0.0658
      blend.slow_strictness: 3.3368
      blend.noise_tolerance: 1.9483
      blend.falloff: 1.0673
      blend.thin_tolerance: 2.8269
      blend.thin_distrust: 0.1705
      blend.same_person: 1.5944
      blend.recency: 0.0777
      blend.unfinished: 0.0713
      blend.speed_lasts: 1.7047
      blend.heading_lasts: 1.7011
      blend.closes_along: 0.4378
      blend.closes_across: 0.2165
      blend.closes_if_slowed: 0.9144
      blend.closing_time: 4.9756
      blend.own: 0.4851
      blend.own_fades: 0.6999
      blend.own_when_slow: 0.7328
      blend.own_when_noisy: 0.4486
      blend.own_when_blocked: 0.4662
      blend.given_route: 0.2755
      blend.learned_route: 0.3973
      blend.route_certainty: 0.5378
      blend.route_grows: 0.1684
      blend.agreement: 0.0672
      blend.own_agreement: 0.7003
      belief.heading: -2.2316
      belief.turning: 0.4516
      belief.slowing: -0.3251
      belief.miss: -0.3881
      belief.detour: -1.4184
      belief.distance: -0.6748
      belief.votes: 0.2269
      belief.majority: 0.7269
      belief.popularity: 0.1308
      belief.elsewhere: -3.7297
      belief.elsewhere_if_learned: 2.346
      belief.elsewhere_if_slow: 1.9617
      belief.influence: 0.1286
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "without_magni_a.npz"
