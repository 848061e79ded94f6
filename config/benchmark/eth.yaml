# Written by `make fit`. Fitted on: hotel, univ1, univ3, zara1, zara2, zara3, uni_examples, thor1,
# magni_a, atc_10h, navware13, lcas, pets_tracker, pets_matched, vru_moving, vru_starting,
# vru_stopping, vru_waiting, citr_people, citr_cart, dut_intersection, sind_changchun,
# sind_chongqing, simulated lobby, simulated steady walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.055, -0.099, -0.169, -0.653, -0.224, -0.002, -0.351, -0.116, 0.011, 0.115,
        0.017, 0.028, 0.075, 0.178, -0.028, 0.017, -0.163, 0.118, 0.387, 0.221, -0.055, -0.139,
        -0.253, 0.127, -0.195, -0.024, -0.063, -0.036, 0.032, -0.026, -0.067, 0.169, 0.107, 0.029,
        -0.002, -0.26, 0.143, -0.323, 0.004, 0.041, -0.015, 0.05, -0.035, -0.029, -0.012, 0.001,
        -0.023, 0.043, -0.066, 0.079, -0.22, -0.139, -0.123, 0.002, 0.068, 0.099, 0.123, -0.267,
        0.033, 0.033, -0.17, -0.092, 0.019, -0.116, -0.018, -0.039, 0.032, 0.049, -0.012, -0.054,
        -0.069, 0.032, 0.12, 0.074, -0.063, -0.06, -0.144, 0.052, -0.082, -0.014, -0.073, -0.008,
        -0.004, -0.033, -0.035, 0.043, 0.014, -0.001, 0.015, -0.105, 0.057, -0.11, 0.0, -0.007,
        -0.001, 0.043, -0.036, -0.01, 0.003, -0.009, -0.007, 0.033, -0.005, 0.033, -0.081, -0.076,
        -0.064, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.063, 0.192,
        -0.029, 0.054, -0.031, 0.018, 0.126, 0.076, 0.015, -0.054, -0.226, -0.007, -0.07, -0.032,
        -0.034, -0.023, 0.072, 0.029, -0.09, -0.054, 0.009, 0.071, 0.042, -0.207, 0.022, -0.044,
        -0.103, -0.226, -0.173, 0.037, 0.143, 0.095, 0.0, -0.081, -0.058, 0.049, -0.062, 0.065,
        0.026, -0.056, -0.023, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.033, 0.133, 0.08, 0.0, -0.004, 0.025, 0.073, 0.041, 0.004, -0.051, -0.147, -0.002, -0.03,
        -0.01, 0.035, 0.116, 0.047, -0.01, -0.054, 0.026, -0.006, 0.015, 0.018, -0.096, 0.016,
        -0.025, -0.034, 0.014, 0.033, 0.049, 0.015, 0.034, 0.097, -0.039, -0.028, 0.018, -0.03,
        0.033, 0.004, -0.018, -0.003]
      refinement: 1.0
      blend.along: 0.76
      blend.across: 1.2446
      blend.speed: 0.2395
      blend.heading: 0.4304
      blend.earlier_velocity: 0.9766
      blend.origin: 0.2547
      blend.slow_strictness: 4.5475
      blend.noise_tolerance: 2.1755
      blend.falloff: 0.9218
      blend.thin_tolerance: 4.0
      blend.thin_distrust: 0.1837
      blend.same_person: 1.7388
      blend.recency: 0.0971
      blend.unfinished: 0.078
      blend.speed_lasts: 3.85
      blend.heading_lasts: 2.1887
      blend.closes_along: 0.391
      blend.closes_across: 0.1846
      blend.closes_if_slowed: 0.9615
      blend.closing_time: 7.7725
      blend.own: 0.7944
      blend.own_fades: 0.8943
      blend.own_when_slow: 10.5319
      blend.own_when_noisy: 0.5412
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.3662
      blend.route_certainty: 0.1085
      blend.route_grows: 0.2263
      blend.agreement: 0.069
      blend.own_agreement: 0.9629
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
