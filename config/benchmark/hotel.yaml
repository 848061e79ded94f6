# Written by `make fit`. Fitted on: eth, univ1, univ3, zara1, zara2, zara3, uni_examples, thor1,
# magni_a, atc_10h, navware13, lcas, pets_tracker, pets_matched, vru_moving, vru_starting,
# vru_stopping, vru_waiting, citr_people, citr_cart, dut_intersection, sind_changchun,
# sind_chongqing, simulated lobby, simulated steady walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.055, -0.105, -0.158, -0.601, -0.225, -0.012, -0.337, -0.133, 0.005, 0.104,
        0.042, 0.029, 0.081, 0.197, -0.026, 0.014, -0.191, 0.166, 0.373, 0.22, -0.074, -0.137,
        -0.248, 0.147, -0.2, -0.035, -0.072, -0.047, 0.023, -0.019, -0.047, 0.178, 0.09, 0.03,
        -0.007, -0.259, 0.129, -0.324, 0.0, 0.037, -0.021, 0.028, -0.022, -0.028, 0.006, 0.0,
        -0.009, 0.042, -0.064, 0.048, -0.22, -0.144, -0.122, 0.001, 0.066, 0.11, 0.128, -0.252,
        0.029, 0.037, -0.163, -0.093, 0.017, -0.112, -0.034, -0.041, 0.034, 0.05, -0.009, -0.049,
        -0.082, 0.045, 0.113, 0.073, -0.067, -0.06, -0.137, 0.063, -0.084, -0.018, -0.079, -0.013,
        0.002, -0.029, -0.029, 0.045, 0.009, 0.005, 0.011, -0.102, 0.053, -0.11, -0.002, -0.01,
        -0.008, 0.042, -0.029, -0.01, 0.009, -0.009, -0.002, 0.034, -0.003, 0.02, -0.081, -0.077,
        -0.064, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.065, 0.189,
        0.006, 0.099, -0.054, 0.003, 0.114, 0.066, 0.003, -0.078, -0.238, 0.088, -0.088, -0.037,
        -0.05, 0.0, 0.119, 0.017, -0.091, -0.052, -0.009, 0.05, 0.009, -0.209, 0.112, -0.049, -0.11,
        -0.228, -0.176, 0.059, 0.144, 0.093, -0.009, -0.089, -0.06, 0.04, -0.065, 0.081, 0.028,
        -0.062, -0.037, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.033,
        0.13, 0.084, 0.018, -0.014, 0.02, 0.062, 0.036, 0.001, -0.063, -0.149, 0.039, -0.038,
        -0.012, 0.028, 0.115, 0.056, -0.014, -0.054, 0.026, -0.012, 0.005, 0.003, -0.092, 0.053,
        -0.027, -0.037, 0.016, 0.029, 0.045, 0.015, 0.033, 0.098, -0.041, -0.031, 0.013, -0.031,
        0.039, 0.005, -0.021, -0.008]
      refinement: 1.0
      blend.along: 0.6376
      blend.across: 1.094
      blend.speed: 0.4211
      blend.heading: 0.4408
      blend.earlier_velocity: 1.0227
      blend.origin: 0.2024
      blend.slow_strictness: 6.3627
      blend.noise_tolerance: 3.1353
      blend.falloff: 0.8381
      blend.thin_tolerance: 3.4754
      blend.thin_distrust: 0.1556
      blend.same_person: 1.3648
      blend.recency: 0.0698
      blend.unfinished: 0.0339
      blend.speed_lasts: 4.0552
      blend.heading_lasts: 1.9258
      blend.closes_along: 0.4605
      blend.closes_across: 0.2067
      blend.closes_if_slowed: 0.9257
      blend.closing_time: 5.0141
      blend.own: 0.6483
      blend.own_fades: 0.8371
      blend.own_when_slow: 10.8907
      blend.own_when_noisy: 0.6488
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.3563
      blend.route_certainty: 0.0797
      blend.route_grows: 0.1733
      blend.agreement: 0.0752
      blend.own_agreement: 0.9103
      belief.heading: -3.4673
      belief.turning: 0.7137
      belief.slowing: -0.0964
      belief.miss: -0.2136
      belief.detour: -1.0243
      belief.distance: -1.1563
      belief.votes: 0.2344
      belief.majority: 0.2773
      belief.popularity: 0.3615
      belief.elsewhere: -1.9815
      belief.elsewhere_if_learned: 0.0185
      belief.elsewhere_if_slow: 1.659
      belief.influence: 0.1409
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "hotel.npz"
