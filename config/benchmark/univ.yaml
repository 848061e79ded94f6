# Written by `make fit`. Fitted on: eth, hotel, zara1, zara2, zara3, uni_examples, thor1, magni_a,
# atc_10h, navware13, lcas, pets_tracker, pets_matched, vru_moving, vru_starting, vru_stopping,
# vru_waiting, citr_people, citr_cart, dut_intersection, sind_changchun, sind_chongqing, simulated
# lobby, simulated steady walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.052, -0.084, -0.136, -0.732, -0.361, 0.019, -0.251, -0.171, 0.008, 0.079,
        0.035, 0.017, 0.046, 0.124, -0.055, 0.0, -0.106, 0.105, 0.458, 0.177, -0.021, -0.183,
        -0.217, 0.183, -0.204, -0.037, -0.078, -0.05, 0.026, 0.005, -0.03, 0.273, 0.083, 0.032,
        -0.063, -0.243, 0.144, -0.313, -0.007, 0.008, -0.024, 0.048, -0.015, 0.065, 0.044, -0.012,
        -0.066, 0.018, -0.068, 0.045, -0.217, -0.105, -0.143, 0.001, 0.06, 0.089, 0.109, -0.299,
        -0.033, 0.004, -0.138, -0.117, 0.014, -0.086, -0.028, -0.028, 0.021, 0.04, -0.04, -0.063,
        -0.041, 0.026, 0.143, 0.059, -0.053, -0.09, -0.13, 0.078, -0.087, -0.019, -0.083, -0.03,
        -0.013, -0.019, -0.037, 0.074, 0.008, -0.004, -0.015, -0.094, 0.06, -0.105, -0.006, -0.029,
        -0.022, 0.037, -0.025, 0.003, 0.009, -0.012, -0.03, 0.028, 0.003, 0.02, -0.078, -0.062,
        -0.074, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.043, 0.168,
        -0.038, 0.09, -0.038, -0.046, 0.037, 0.058, 0.039, -0.04, -0.233, 0.119, -0.083, -0.04,
        -0.037, -0.025, 0.129, 0.014, -0.14, -0.09, -0.006, 0.083, 0.026, -0.235, 0.125, -0.038,
        -0.124, -0.239, -0.176, 0.065, 0.14, 0.12, -0.001, -0.093, -0.073, 0.043, -0.081, 0.101,
        0.023, -0.041, -0.018, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.025, 0.136, 0.067, 0.01, -0.004, -0.002, 0.035, 0.033, 0.02, -0.053, -0.146, 0.052,
        -0.036, -0.013, 0.042, 0.113, 0.058, -0.013, -0.084, 0.009, -0.009, 0.02, 0.003, -0.101,
        0.058, -0.024, -0.042, 0.002, 0.027, 0.052, 0.013, 0.033, 0.09, -0.044, -0.034, 0.026,
        -0.029, 0.048, 0.003, -0.009, 0.002]
      refinement: 1.0
      blend.along: 0.3362
      blend.across: 0.5516
      blend.speed: 0.4236
      blend.heading: 0.4524
      blend.earlier_velocity: 0.9952
      blend.origin: 0.1207
      blend.slow_strictness: 4.2
      blend.noise_tolerance: 2.8627
      blend.falloff: 1.012
      blend.thin_tolerance: 6.0238
      blend.thin_distrust: 0.0537
      blend.same_person: 0.9765
      blend.recency: 0.048
      blend.unfinished: 0.0341
      blend.speed_lasts: 0.743
      blend.heading_lasts: 1.7771
      blend.closes_along: 1.2793
      blend.closes_across: 0.1375
      blend.closes_if_slowed: 0.7575
      blend.closing_time: 2.2685
      blend.own: 0.3246
      blend.own_fades: 1.0626
      blend.own_when_slow: 0.3411
      blend.own_when_noisy: 1.3244
      blend.own_when_blocked: 0.9996
      blend.given_route: 0.2999
      blend.learned_route: 0.5577
      blend.route_certainty: 0.514
      blend.route_grows: 0.1949
      blend.agreement: 0.0642
      blend.own_agreement: 0.6531
      belief.heading: -3.1771
      belief.turning: 0.5026
      belief.slowing: -0.1024
      belief.miss: -0.4852
      belief.detour: -0.6674
      belief.distance: -0.7216
      belief.votes: 0.3016
      belief.majority: -0.3026
      belief.popularity: 0.448
      belief.elsewhere: -1.9155
      belief.elsewhere_if_learned: 0.0845
      belief.elsewhere_if_slow: 2.0636
      belief.influence: 0.0939
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "univ.npz"
