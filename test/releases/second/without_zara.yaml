# Written by `make fit`. Fitted on: eth, hotel, univ1, univ3, uni_examples, thor1, magni_a, atc_10h,
# navware13, lcas, pets_tracker, pets_matched, citr_people, citr_cart, dut_intersection,
# sind_changchun, sind_chongqing, simulated lobby, simulated steady walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.101, -0.078, -0.154, -0.696, -0.229, -0.015, -0.327, -0.162, 0.01, 0.103,
        0.051, 0.039, 0.057, 0.157, -0.095, -0.037, -0.134, 0.152, 0.525, 0.234, -0.05, -0.185,
        -0.269, 0.232, -0.234, -0.012, -0.024, -0.07, 0.012, -0.025, -0.036, 0.241, 0.109, 0.058,
        -0.027, -0.336, 0.197, -0.36, 0.004, 0.026, -0.033, 0.075, -0.027, 0.053, 0.044, 0.005,
        -0.041, 0.002, -0.162, 0.076, -0.257, -0.106, -0.172, 0.002, 0.114, 0.08, 0.122, -0.288,
        0.007, 0.038, -0.149, -0.061, 0.013, -0.106, -0.054, -0.049, 0.023, 0.019, -0.052, -0.064,
        -0.058, 0.048, 0.154, 0.079, -0.043, -0.095, -0.121, 0.1, -0.099, -0.008, -0.084, -0.034,
        0.004, -0.042, -0.045, 0.049, 0.032, 0.026, -0.01, -0.072, 0.083, -0.096, 0.001, -0.046,
        -0.028, 0.052, -0.051, -0.02, 0.01, -0.005, -0.023, 0.026, 0.024, 0.033, -0.078, -0.072,
        -0.091, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.011, 0.097,
        -0.092, 0.055, 0.011, 0.007, 0.125, 0.064, 0.017, -0.058, -0.207, 0.05, -0.07, -0.009,
        0.071, -0.035, 0.113, -0.018, -0.159, -0.116, 0.03, 0.122, 0.064, -0.228, 0.061, -0.042,
        -0.097, -0.201, -0.211, 0.085, 0.144, 0.119, -0.016, -0.077, -0.068, 0.062, -0.109, 0.081,
        0.027, -0.056, 0.009, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.008, 0.087, 0.054, -0.013, 0.011, 0.025, 0.072, 0.023, 0.001, -0.059, -0.135, 0.018,
        -0.031, -0.003, 0.068, 0.112, 0.043, -0.034, -0.097, -0.003, 0.004, 0.031, 0.029, -0.086,
        0.03, -0.029, -0.037, -0.022, 0.02, 0.045, 0.006, 0.039, 0.082, -0.033, -0.024, 0.027,
        -0.009, 0.038, 0.001, -0.014, 0.016]
      refinement: 1.0
      blend.along: 0.7301
      blend.across: 0.727
      blend.speed: 0.2392
      blend.heading: 0.2395
      blend.earlier_velocity: 0.5654
      blend.origin: 0.1613
      blend.slow_strictness: 1.7873
      blend.noise_tolerance: 0.9068
      blend.falloff: 1.3744
      blend.thin_tolerance: 2.1533
      blend.thin_distrust: 0.404
      blend.same_person: 1.5058
      blend.recency: 0.0396
      blend.unfinished: 0.0539
      blend.speed_lasts: 1.842
      blend.heading_lasts: 1.3331
      blend.closes_along: 0.3323
      blend.closes_across: 0.2963
      blend.closes_if_slowed: 1.2299
      blend.closing_time: 4.411
      blend.own: 0.7873
      blend.own_fades: 0.6901
      blend.own_when_slow: 1.1071
      blend.own_when_noisy: 0.1535
      blend.own_when_blocked: 0.529
      blend.given_route: 0.2468
      blend.learned_route: 0.287
      blend.route_certainty: 0.5933
      blend.route_grows: 0.1691
      blend.agreement: 0.0596
      blend.own_agreement: 1.8171
      belief.heading: -2.5132
      belief.turning: 0.6001
      belief.slowing: -0.2906
      belief.miss: -0.2403
      belief.detour: -1.0094
      belief.distance: -0.7314
      belief.votes: 0.2015
      belief.majority: 0.7371
      belief.popularity: 0.1104
      belief.elsewhere: -2.1575
      belief.elsewhere_if_learned: 0.9474
      belief.elsewhere_if_slow: 2.0479
      belief.influence: 0.0189
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "without_zara.npz"
