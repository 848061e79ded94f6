# Trained on the public recordings but for eth.
/**:
  ros__parameters:
    fitted:
      version: 3
      gait: [-0.001, -0.052, -0.098, -0.163, -0.657, -0.261, -0.015, -0.333, -0.16, 0.015, 0.113,
        0.015, 0.021, 0.084, 0.19, -0.007, 0.033, -0.171, 0.025, 0.392, 0.213, -0.008, -0.16,
        -0.231, 0.087, -0.14, -0.028, -0.055, -0.032, 0.086, -0.031, -0.08, 0.171, 0.09, 0.021,
        -0.019, -0.263, 0.109, -0.3, -0.011, 0.029, -0.014, 0.116, -0.043, -0.017, -0.028, -0.024,
        -0.043, 0.027, -0.083, 0.053, -0.188, -0.145, -0.135, 0.005, 0.064, 0.104, 0.134, -0.272,
        0.026, 0.05, -0.166, -0.105, 0.016, -0.113, -0.003, -0.032, 0.037, 0.058, 0.007, -0.059,
        -0.072, -0.004, 0.127, 0.07, -0.058, -0.066, -0.141, 0.037, -0.058, -0.015, -0.072, -0.007,
        -0.009, -0.035, -0.044, 0.04, 0.006, -0.013, 0.005, -0.115, 0.042, -0.104, -0.006, -0.008,
        -0.002, 0.042, -0.038, -0.008, 0.0, -0.019, -0.023, 0.022, -0.011, 0.021, -0.069, -0.084,
        -0.069, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.071, 0.189,
        -0.027, 0.038, -0.028, 0.013, 0.141, 0.064, 0.034, -0.061, -0.204, -0.045, -0.068, -0.027,
        -0.018, -0.026, 0.054, 0.033, -0.089, -0.052, 0.007, 0.086, 0.058, -0.201, -0.017, -0.039,
        -0.106, -0.215, -0.174, 0.015, 0.143, 0.105, 0.006, -0.078, -0.05, 0.054, -0.052, 0.045,
        0.027, -0.047, -0.03, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.035, 0.133, 0.075, -0.009, -0.003, 0.02, 0.075, 0.035, 0.007, -0.057, -0.138, -0.015,
        -0.031, -0.008, 0.035, 0.109, 0.038, -0.01, -0.055, 0.021, -0.006, 0.023, 0.021, -0.101,
        0.0, -0.025, -0.036, 0.009, 0.028, 0.042, 0.015, 0.035, 0.092, -0.039, -0.03, 0.018, -0.032,
        0.024, 0.003, -0.018, -0.006]
      refinement: 1.0
      blend.along: 0.7686
      blend.across: 1.3076
      blend.speed: 0.2287
      blend.heading: 0.5644
      blend.earlier_velocity: 1.1616
      blend.origin: 0.248
      blend.slow_strictness: 4.6231
      blend.noise_tolerance: 2.3978
      blend.falloff: 0.7796
      blend.thin_tolerance: 3.6138
      blend.thin_distrust: 0.2477
      blend.same_person: 1.9679
      blend.recency: 0.064
      blend.unfinished: 0.0594
      blend.speed_lasts: 4.6196
      blend.heading_lasts: 1.8112
      blend.closes_along: 0.4064
      blend.closes_across: 0.1918
      blend.closes_if_slowed: 0.9937
      blend.closing_time: 6.0097
      blend.own: 0.9024
      blend.own_fades: 1.0705
      blend.own_when_slow: 16.5243
      blend.own_when_noisy: 0.7097
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.4233
      blend.route_certainty: 0.1764
      blend.route_grows: 0.2473
      blend.agreement: 0.0768
      blend.own_agreement: 1.1737
      belief.heading: -3.5403
      belief.turning: 0.6173
      belief.slowing: 0.0412
      belief.miss: -0.2245
      belief.detour: -0.9249
      belief.distance: -1.1474
      belief.votes: 0.249
      belief.majority: 0.0844
      belief.popularity: 0.2804
      belief.elsewhere: -1.9181
      belief.elsewhere_if_learned: 0.0819
      belief.elsewhere_if_slow: 2.1866
      belief.influence: 0.1142
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "eth.weights.npz"
