# Written by `make fit`. Fitted on: eth, hotel, univ1, univ3, zara1, zara2, zara3, uni_examples,
# thor1, magni_a, atc_10h, navware13, lcas, pets_tracker, pets_matched, vru_moving, vru_starting,
# vru_stopping, vru_waiting, citr_people, citr_cart, dut_intersection, sind_changchun,
# sind_chongqing, simulated lobby, simulated steady walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.081, -0.09, -0.165, -0.752, -0.274, -0.005, -0.297, -0.163, 0.004, 0.105,
        -0.002, 0.034, 0.058, 0.144, -0.057, -0.023, -0.13, 0.118, 0.493, 0.219, -0.033, -0.179,
        -0.239, 0.199, -0.218, -0.018, -0.023, -0.035, 0.026, -0.038, -0.041, 0.24, 0.111, 0.036,
        -0.037, -0.279, 0.168, -0.343, -0.002, 0.027, -0.01, 0.075, -0.033, 0.035, 0.039, -0.002,
        -0.053, 0.009, -0.115, 0.066, -0.241, -0.102, -0.158, 0.002, 0.095, 0.091, 0.127, -0.315,
        -0.022, 0.032, -0.149, -0.098, 0.023, -0.109, -0.005, -0.045, 0.024, 0.029, -0.055, -0.066,
        -0.057, 0.032, 0.148, 0.072, -0.048, -0.089, -0.126, 0.083, -0.092, -0.01, -0.072, -0.034,
        -0.004, -0.043, -0.047, 0.053, 0.025, 0.005, -0.009, -0.078, 0.068, -0.103, -0.002, -0.034,
        -0.026, 0.047, -0.041, -0.014, 0.003, -0.008, -0.025, 0.023, 0.016, 0.028, -0.079, -0.07,
        -0.085, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.026, 0.109,
        -0.066, 0.06, -0.006, -0.013, 0.106, 0.056, 0.022, -0.053, -0.204, 0.048, -0.074, -0.008,
        0.036, -0.021, 0.111, -0.014, -0.151, -0.086, 0.013, 0.097, 0.045, -0.213, 0.066, -0.044,
        -0.087, -0.204, -0.19, 0.075, 0.136, 0.106, -0.015, -0.084, -0.068, 0.06, -0.097, 0.093,
        0.023, -0.045, 0.004, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.015, 0.097, 0.052, -0.004, 0.009, 0.015, 0.061, 0.027, 0.005, -0.056, -0.137, 0.018,
        -0.032, -0.002, 0.054, 0.118, 0.054, -0.03, -0.09, 0.005, -0.004, 0.023, 0.019, -0.087,
        0.034, -0.03, -0.032, -0.018, 0.03, 0.053, 0.008, 0.032, 0.081, -0.038, -0.03, 0.03, -0.017,
        0.045, 0.001, -0.009, 0.015]
      refinement: 1.0
      blend.along: 0.9484
      blend.across: 0.7869
      blend.speed: 0.1834
      blend.heading: 0.1917
      blend.earlier_velocity: 0.8263
      blend.origin: 0.2071
      blend.slow_strictness: 2.3503
      blend.noise_tolerance: 0.5948
      blend.falloff: 1.1641
      blend.thin_tolerance: 2.4195
      blend.thin_distrust: 0.6287
      blend.same_person: 1.6821
      blend.recency: 0.0511
      blend.unfinished: 0.0629
      blend.speed_lasts: 2.378
      blend.heading_lasts: 1.6105
      blend.closes_along: 0.3258
      blend.closes_across: 0.2801
      blend.closes_if_slowed: 1.0591
      blend.closing_time: 5.325
      blend.own: 0.68
      blend.own_fades: 0.7835
      blend.own_when_slow: 1.8105
      blend.own_when_noisy: 0.1832
      blend.own_when_blocked: 0.6921
      blend.given_route: 0.2296
      blend.learned_route: 0.2871
      blend.route_certainty: 0.4767
      blend.route_grows: 0.1731
      blend.agreement: 0.0594
      blend.own_agreement: 1.51
      belief.heading: -2.5815
      belief.turning: 0.6136
      belief.slowing: -0.2667
      belief.miss: -0.2361
      belief.detour: -0.9849
      belief.distance: -0.7215
      belief.votes: 0.1979
      belief.majority: 0.7465
      belief.popularity: 0.2839
      belief.elsewhere: -2.4259
      belief.elsewhere_if_learned: 0.8552
      belief.elsewhere_if_slow: 1.8476
      belief.influence: 0.0464
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
