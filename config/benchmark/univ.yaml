# Trained on the public recordings but for univ1, univ3.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.049, -0.084, -0.13, -0.726, -0.387, 0.014, -0.242, -0.177, 0.006, 0.079,
        0.024, 0.016, 0.05, 0.151, -0.046, -0.015, -0.119, 0.065, 0.455, 0.18, 0.003, -0.188,
        -0.187, 0.132, -0.1, -0.041, -0.072, -0.052, 0.028, 0.005, -0.038, 0.276, 0.077, 0.04,
        -0.064, -0.234, 0.149, -0.301, -0.002, 0.014, -0.026, 0.045, -0.017, 0.059, 0.038, -0.009,
        -0.054, 0.027, -0.071, 0.07, -0.211, -0.13, -0.157, 0.001, 0.058, 0.088, 0.101, -0.298,
        -0.05, 0.011, -0.139, -0.121, 0.019, -0.086, -0.018, -0.027, 0.022, 0.052, -0.021, -0.078,
        -0.048, 0.009, 0.147, 0.058, -0.052, -0.093, -0.118, 0.056, -0.042, -0.021, -0.08, -0.023,
        -0.028, -0.018, -0.038, 0.073, 0.005, -0.007, -0.023, -0.107, 0.061, -0.1, -0.004, -0.025,
        -0.024, 0.032, -0.028, -0.003, 0.005, -0.015, -0.03, 0.03, -0.007, 0.029, -0.074, -0.076,
        -0.08, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.041, 0.174,
        -0.034, 0.068, -0.039, -0.047, 0.044, 0.055, 0.044, -0.041, -0.211, 0.081, -0.042, -0.033,
        -0.031, -0.021, 0.108, 0.011, -0.143, -0.104, -0.003, 0.085, 0.042, -0.224, 0.091, -0.028,
        -0.125, -0.238, -0.174, 0.059, 0.137, 0.122, -0.002, -0.092, -0.076, 0.035, -0.083, 0.086,
        0.028, -0.041, -0.027, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.024, 0.136, 0.064, 0.001, -0.005, -0.009, 0.033, 0.03, 0.013, -0.056, -0.14, 0.04, -0.019,
        -0.01, 0.043, 0.114, 0.048, -0.016, -0.087, 0.0, -0.008, 0.019, 0.004, -0.106, 0.046,
        -0.019, -0.043, -0.001, 0.023, 0.052, 0.011, 0.03, 0.088, -0.046, -0.039, 0.023, -0.033,
        0.041, 0.004, -0.01, -0.002]
      refinement: 1.0
      blend.along: 0.6159
      blend.across: 1.0025
      blend.speed: 0.2468
      blend.heading: 0.4495
      blend.earlier_velocity: 0.8156
      blend.origin: 0.1927
      blend.slow_strictness: 6.4483
      blend.noise_tolerance: 2.1868
      blend.falloff: 0.935
      blend.thin_tolerance: 3.7636
      blend.thin_distrust: 0.1537
      blend.same_person: 1.3351
      blend.recency: 0.0706
      blend.unfinished: 0.0434
      blend.speed_lasts: 2.5506
      blend.heading_lasts: 1.5971
      blend.closes_along: 0.4293
      blend.closes_across: 0.1995
      blend.closes_if_slowed: 0.9447
      blend.closing_time: 5.2427
      blend.own: 0.7694
      blend.own_fades: 0.8533
      blend.own_when_slow: 11.5128
      blend.own_when_noisy: 0.4497
      blend.own_when_blocked: 0.9996
      blend.given_route: 0.2999
      blend.learned_route: 0.8178
      blend.route_certainty: 0.7757
      blend.route_grows: 0.2291
      blend.agreement: 0.0672
      blend.own_agreement: 1.0451
      belief.heading: -3.1609
      belief.turning: 0.4558
      belief.slowing: 0.009
      belief.miss: -0.4719
      belief.detour: -0.6838
      belief.distance: -0.7215
      belief.votes: 0.2831
      belief.majority: -0.2568
      belief.popularity: 0.4547
      belief.elsewhere: -1.9337
      belief.elsewhere_if_learned: 0.0663
      belief.elsewhere_if_slow: 2.1011
      belief.influence: 0.0983
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "univ.weights.npz"
