# Written by `make fit`. Fitted on: eth, hotel, univ1, univ3, zara2, zara3, uni_examples, thor1,
# magni_a, atc_10h, navware13, lcas, pets_tracker, pets_matched, vru_moving, vru_starting,
# vru_stopping, vru_waiting, citr_people, citr_cart, dut_intersection, sind_changchun,
# sind_chongqing, simulated lobby, simulated steady walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.06, -0.096, -0.158, -0.663, -0.243, -0.03, -0.343, -0.149, 0.005, 0.112,
        0.054, 0.031, 0.074, 0.199, -0.034, 0.007, -0.168, 0.11, 0.39, 0.222, -0.038, -0.149, -0.24,
        0.155, -0.183, -0.016, -0.035, -0.046, 0.019, -0.029, -0.064, 0.192, 0.113, 0.048, -0.01,
        -0.261, 0.162, -0.328, 0.016, 0.052, -0.02, 0.029, -0.035, -0.018, 0.027, 0.014, -0.005,
        0.041, -0.075, 0.073, -0.226, -0.137, -0.132, 0.001, 0.071, 0.101, 0.131, -0.272, 0.026,
        0.054, -0.17, -0.095, 0.015, -0.117, -0.045, -0.042, 0.032, 0.053, -0.018, -0.058, -0.069,
        0.03, 0.118, 0.074, -0.055, -0.066, -0.133, 0.062, -0.077, -0.01, -0.07, -0.016, -0.005,
        -0.032, -0.035, 0.042, 0.018, 0.01, 0.007, -0.105, 0.067, -0.11, 0.005, -0.014, -0.011,
        0.039, -0.035, -0.009, 0.003, -0.004, -0.004, 0.034, -0.002, 0.031, -0.083, -0.075, -0.068,
        0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.061, 0.193, -0.027,
        0.089, -0.043, 0.006, 0.109, 0.066, 0.002, -0.075, -0.228, 0.087, -0.067, -0.027, -0.003,
        -0.014, 0.121, 0.006, -0.106, -0.081, 0.003, 0.056, 0.022, -0.217, 0.121, -0.045, -0.12,
        -0.239, -0.179, 0.058, 0.151, 0.102, -0.005, -0.093, -0.066, 0.036, -0.064, 0.103, 0.026,
        -0.057, -0.028, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.031,
        0.13, 0.077, 0.013, -0.009, 0.023, 0.065, 0.035, 0.0, -0.061, -0.144, 0.036, -0.029, -0.008,
        0.043, 0.116, 0.058, -0.019, -0.061, 0.015, -0.007, 0.007, 0.011, -0.094, 0.057, -0.025,
        -0.042, 0.008, 0.028, 0.046, 0.018, 0.038, 0.1, -0.044, -0.032, 0.013, -0.025, 0.048, 0.004,
        -0.019, -0.005]
      refinement: 1.0
      blend.along: 1.0495
      blend.across: 1.1847
      blend.speed: 0.31
      blend.heading: 0.3494
      blend.earlier_velocity: 0.9155
      blend.origin: 0.2901
      blend.slow_strictness: 6.9487
      blend.noise_tolerance: 2.5171
      blend.falloff: 0.7355
      blend.thin_tolerance: 4.0843
      blend.thin_distrust: 0.1968
      blend.same_person: 1.414
      blend.recency: 0.0873
      blend.unfinished: 0.0537
      blend.speed_lasts: 4.6376
      blend.heading_lasts: 2.0338
      blend.closes_along: 0.3801
      blend.closes_across: 0.2362
      blend.closes_if_slowed: 0.8582
      blend.closing_time: 5.8072
      blend.own: 0.6181
      blend.own_fades: 0.7876
      blend.own_when_slow: 12.1497
      blend.own_when_noisy: 0.7923
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.4515
      blend.route_certainty: 0.0749
      blend.route_grows: 0.1822
      blend.agreement: 0.0607
      blend.own_agreement: 1.3641
      belief.heading: -3.3648
      belief.turning: 0.5795
      belief.slowing: -0.0451
      belief.miss: -0.2778
      belief.detour: -0.9563
      belief.distance: -1.151
      belief.votes: 0.2543
      belief.majority: 0.3116
      belief.popularity: 0.1945
      belief.elsewhere: -1.787
      belief.elsewhere_if_learned: 0.213
      belief.elsewhere_if_slow: 2.1372
      belief.influence: 0.1375
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "zara1.npz"
