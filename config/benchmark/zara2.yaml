# Written by `make fit`. Fitted on: eth, hotel, univ1, univ3, zara1, zara3, uni_examples.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.026, -0.103, -0.152, -0.597, -0.239, -0.029, -0.362, -0.145, 0.006, 0.123,
        0.045, -0.101, 0.094, 0.185, -0.046, 0.075, -0.154, 0.012, 0.209, 0.197, -0.029, -0.098,
        -0.256, 0.096, -0.081, -0.017, -0.1, -0.09, 0.031, 0.01, -0.099, 0.11, 0.053, 0.05, 0.002,
        -0.2, 0.073, -0.049, 0.032, 0.02, -0.056, -0.004, -0.008, -0.055, -0.038, 0.013, 0.015,
        0.067, 0.016, 0.034, 0.007, -0.235, -0.128, -0.004, 0.038, 0.114, 0.125, -0.245, 0.069,
        0.052, -0.165, -0.076, 0.004, -0.122, -0.054, -0.023, 0.042, 0.085, 0.018, -0.004, -0.08,
        0.012, 0.095, 0.068, -0.044, -0.03, -0.163, 0.041, -0.034, -0.01, -0.05, 0.015, 0.034,
        -0.009, -0.002, 0.056, -0.003, 0.03, 0.015, -0.121, 0.033, -0.02, 0.012, 0.027, 0.024,
        0.042, -0.016, 0.013, 0.027, -0.006, 0.006, 0.039, -0.028, 0.014, 0.004, -0.131, -0.067,
        0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.056, 0.232, 0.009, 0.134,
        -0.081, 0.003, 0.053, 0.069, -0.038, -0.077, -0.277, 0.067, -0.055, -0.08, -0.117, -0.032,
        0.137, 0.043, -0.025, -0.034, -0.055, -0.011, -0.034, -0.25, 0.058, -0.037, -0.114, -0.238,
        -0.138, 0.02, 0.126, 0.054, 0.018, -0.087, -0.027, -0.002, -0.049, 0.077, 0.065, -0.102,
        -0.116, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.029, 0.141, 0.1,
        0.037, -0.036, 0.008, 0.044, 0.026, -0.017, -0.048, -0.165, 0.034, -0.026, -0.031, 0.002,
        0.1, 0.073, 0.003, -0.014, 0.043, -0.028, -0.016, -0.015, -0.118, 0.029, -0.016, -0.038,
        0.017, 0.027, 0.036, 0.029, 0.03, 0.088, -0.041, -0.022, -0.001, -0.043, 0.037, 0.026,
        -0.053, -0.048]
      refinement: 1.0
      blend.along: 0.7291
      blend.across: 1.0922
      blend.speed: 0.2623
      blend.heading: 0.5093
      blend.earlier_velocity: 1.0937
      blend.origin: 0.1861
      blend.slow_strictness: 5.8584
      blend.noise_tolerance: 2.6887
      blend.falloff: 0.8417
      blend.thin_tolerance: 3.7375
      blend.thin_distrust: 0.1526
      blend.same_person: 1.3119
      blend.recency: 0.0837
      blend.unfinished: 0.0515
      blend.speed_lasts: 6.2842
      blend.heading_lasts: 2.096
      blend.closes_along: 0.3948
      blend.closes_across: 0.2099
      blend.closes_if_slowed: 0.9005
      blend.closing_time: 6.13
      blend.own: 0.6574
      blend.own_fades: 0.8715
      blend.own_when_slow: 10.3345
      blend.own_when_noisy: 0.6698
      blend.own_when_blocked: 0.9997
      blend.given_route: 0.2999
      blend.learned_route: 0.3958
      blend.route_certainty: 0.0788
      blend.route_grows: 0.1594
      blend.agreement: 0.0653
      blend.own_agreement: 1.1564
      belief.heading: -3.5291
      belief.turning: 0.6116
      belief.slowing: -0.0721
      belief.miss: -0.3059
      belief.detour: -0.8835
      belief.distance: -1.1314
      belief.votes: 0.2679
      belief.majority: -0.0913
      belief.popularity: 0.1413
      belief.elsewhere: -1.8032
      belief.elsewhere_if_learned: 0.1968
      belief.elsewhere_if_slow: 2.3477
      belief.influence: 0.0714
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "zara2.npz"
