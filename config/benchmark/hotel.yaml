# Written by `make fit`. Fitted on: eth, univ1, univ3, zara1, zara2, zara3, uni_examples.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.008, -0.031, -0.123, -0.157, -0.542, -0.265, -0.016, -0.329, -0.187, 0.008, 0.11,
        0.04, -0.097, 0.112, 0.222, -0.033, 0.054, -0.193, 0.039, 0.199, 0.203, -0.02, -0.091,
        -0.219, 0.102, -0.057, -0.014, -0.076, -0.088, 0.037, -0.006, -0.078, 0.101, 0.086, 0.027,
        0.008, -0.202, 0.082, -0.033, 0.029, 0.013, -0.048, 0.002, 0.003, -0.068, -0.028, 0.011,
        0.001, 0.069, 0.0, 0.028, -0.001, -0.238, -0.131, 0.004, 0.042, 0.133, 0.121, -0.238, 0.051,
        0.043, -0.163, -0.107, 0.011, -0.111, -0.042, -0.023, 0.049, 0.092, 0.017, -0.024, -0.104,
        0.003, 0.087, 0.071, -0.058, -0.028, -0.163, 0.045, -0.024, -0.009, -0.05, 0.013, 0.012,
        -0.023, -0.009, 0.051, -0.006, -0.001, 0.021, -0.138, 0.037, -0.013, 0.011, 0.021, 0.017,
        0.037, -0.017, 0.009, 0.023, -0.012, 0.002, 0.034, -0.028, 0.011, 0.0, -0.135, -0.069, 0.0,
        0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.077, 0.242, 0.057, 0.121,
        -0.118, -0.036, 0.064, 0.08, 0.001, -0.076, -0.242, 0.086, -0.075, -0.064, -0.12, -0.014,
        0.127, 0.027, -0.026, 0.006, -0.032, -0.008, -0.052, -0.215, 0.099, -0.044, -0.108, -0.243,
        -0.141, 0.029, 0.135, 0.054, -0.002, -0.088, -0.034, 0.002, -0.048, 0.074, 0.057, -0.103,
        -0.134, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.038, 0.146,
        0.107, 0.028, -0.043, -0.004, 0.038, 0.046, 0.0, -0.052, -0.152, 0.04, -0.034, -0.024,
        0.002, 0.097, 0.063, -0.003, -0.012, 0.053, -0.023, -0.013, -0.024, -0.115, 0.046, -0.018,
        -0.034, 0.027, 0.027, 0.037, 0.027, 0.025, 0.089, -0.044, -0.027, -0.002, -0.051, 0.035,
        0.023, -0.057, -0.058]
      refinement: 1.0
      blend.along: 0.582
      blend.across: 1.0877
      blend.speed: 0.3786
      blend.heading: 0.4104
      blend.earlier_velocity: 0.9716
      blend.origin: 0.2197
      blend.slow_strictness: 6.7783
      blend.noise_tolerance: 3.081
      blend.falloff: 0.8324
      blend.thin_tolerance: 3.6476
      blend.thin_distrust: 0.2006
      blend.same_person: 1.389
      blend.recency: 0.0675
      blend.unfinished: 0.0355
      blend.speed_lasts: 3.6333
      blend.heading_lasts: 1.8892
      blend.closes_along: 0.4463
      blend.closes_across: 0.206
      blend.closes_if_slowed: 0.9059
      blend.closing_time: 5.2785
      blend.own: 0.7259
      blend.own_fades: 0.7749
      blend.own_when_slow: 14.3853
      blend.own_when_noisy: 0.5234
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.3459
      blend.route_certainty: 0.0695
      blend.route_grows: 0.1786
      blend.agreement: 0.0732
      blend.own_agreement: 0.8711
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
