# Written by `make fit`. Fitted on: eth, hotel, univ1, univ3, zara2, zara3, uni_examples.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [0.0, -0.026, -0.106, -0.164, -0.633, -0.298, -0.051, -0.336, -0.204, 0.003, 0.136,
        0.045, -0.122, 0.104, 0.213, -0.028, 0.049, -0.161, -0.033, 0.207, 0.199, 0.027, -0.116,
        -0.203, 0.105, 0.051, 0.002, -0.031, -0.088, 0.024, -0.018, -0.108, 0.112, 0.113, 0.059,
        0.006, -0.193, 0.129, 0.003, 0.038, 0.029, -0.062, -0.02, -0.003, -0.045, 0.011, 0.029,
        0.011, 0.076, -0.004, 0.061, -0.034, -0.223, -0.175, -0.002, 0.039, 0.119, 0.132, -0.272,
        0.054, 0.078, -0.176, -0.114, 0.013, -0.131, -0.05, -0.024, 0.047, 0.096, 0.006, -0.034,
        -0.087, -0.016, 0.092, 0.067, -0.044, -0.035, -0.161, 0.04, 0.023, -0.001, -0.036, 0.006,
        0.003, -0.03, -0.023, 0.043, 0.002, 0.007, 0.012, -0.142, 0.056, 0.003, 0.014, 0.017, 0.009,
        0.029, -0.021, 0.01, 0.02, -0.005, 0.003, 0.038, -0.028, 0.025, -0.013, -0.134, -0.088, 0.0,
        0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.074, 0.251, 0.014, 0.108,
        -0.1, -0.032, 0.06, 0.077, 0.005, -0.077, -0.232, 0.07, 0.014, -0.053, -0.057, -0.034,
        0.127, 0.015, -0.043, -0.044, -0.019, 0.0, -0.032, -0.219, 0.114, -0.001, -0.12, -0.268,
        -0.15, 0.022, 0.148, 0.07, 0.014, -0.096, -0.045, -0.005, -0.042, 0.106, 0.018, -0.094,
        -0.149, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.036, 0.15, 0.1,
        0.025, -0.037, -0.002, 0.048, 0.042, -0.001, -0.051, -0.149, 0.031, 0.007, -0.02, 0.024,
        0.1, 0.069, -0.01, -0.02, 0.037, -0.019, -0.01, -0.011, -0.118, 0.054, 0.002, -0.04, 0.015,
        0.026, 0.037, 0.034, 0.035, 0.098, -0.048, -0.029, -0.002, -0.043, 0.049, 0.007, -0.056,
        -0.067]
      refinement: 1.0
      blend.along: 1.0622
      blend.across: 1.1672
      blend.speed: 0.3114
      blend.heading: 0.3535
      blend.earlier_velocity: 0.983
      blend.origin: 0.2813
      blend.slow_strictness: 6.6674
      blend.noise_tolerance: 2.5526
      blend.falloff: 0.8801
      blend.thin_tolerance: 3.2613
      blend.thin_distrust: 0.1327
      blend.same_person: 1.0125
      blend.recency: 0.1016
      blend.unfinished: 0.0517
      blend.speed_lasts: 4.0974
      blend.heading_lasts: 1.9386
      blend.closes_along: 0.3946
      blend.closes_across: 0.2021
      blend.closes_if_slowed: 1.0121
      blend.closing_time: 5.4023
      blend.own: 0.6922
      blend.own_fades: 0.7063
      blend.own_when_slow: 18.4684
      blend.own_when_noisy: 0.5945
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.3916
      blend.route_certainty: 0.0722
      blend.route_grows: 0.2266
      blend.agreement: 0.0557
      blend.own_agreement: 1.3356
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
