# Trained on the public recordings but for zara1.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.057, -0.095, -0.153, -0.658, -0.275, -0.036, -0.334, -0.174, 0.002, 0.109,
        0.042, 0.03, 0.074, 0.213, -0.03, 0.001, -0.169, 0.081, 0.398, 0.22, -0.022, -0.157, -0.217,
        0.109, -0.133, -0.018, -0.029, -0.049, 0.025, -0.029, -0.067, 0.198, 0.108, 0.043, -0.005,
        -0.239, 0.149, -0.317, 0.017, 0.057, -0.021, 0.032, -0.035, -0.02, 0.023, 0.011, -0.005,
        0.05, -0.072, 0.087, -0.218, -0.155, -0.13, 0.001, 0.068, 0.1, 0.125, -0.272, 0.018, 0.062,
        -0.169, -0.111, 0.019, -0.115, -0.035, -0.041, 0.032, 0.06, -0.006, -0.063, -0.071, 0.017,
        0.125, 0.071, -0.059, -0.069, -0.125, 0.043, -0.056, -0.01, -0.067, -0.01, -0.014, -0.032,
        -0.036, 0.043, 0.015, 0.002, 0.008, -0.107, 0.06, -0.107, 0.005, -0.011, -0.012, 0.037,
        -0.035, -0.014, 0.002, -0.006, -0.009, 0.037, -0.007, 0.036, -0.079, -0.085, -0.067, 0.0,
        0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.057, 0.192, -0.024, 0.087,
        -0.042, 0.005, 0.121, 0.055, 0.004, -0.086, -0.214, 0.039, -0.072, -0.022, 0.007, -0.013,
        0.116, 0.001, -0.104, -0.093, 0.0, 0.05, 0.037, -0.2, 0.059, -0.04, -0.119, -0.232, -0.175,
        0.052, 0.146, 0.106, -0.011, -0.093, -0.069, 0.039, -0.058, 0.082, 0.028, -0.05, -0.026,
        0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.029, 0.128, 0.072, 0.017,
        -0.009, 0.019, 0.067, 0.029, -0.004, -0.066, -0.137, 0.02, -0.032, -0.007, 0.048, 0.118,
        0.058, -0.022, -0.062, 0.012, -0.009, 0.004, 0.017, -0.089, 0.031, -0.023, -0.041, 0.009,
        0.027, 0.048, 0.016, 0.036, 0.099, -0.046, -0.035, 0.017, -0.026, 0.039, 0.004, -0.016,
        -0.003]
      refinement: 1.0
      blend.along: 0.8148
      blend.across: 1.3039
      blend.speed: 0.3249
      blend.heading: 0.3254
      blend.earlier_velocity: 0.9955
      blend.origin: 0.3528
      blend.slow_strictness: 6.1441
      blend.noise_tolerance: 2.6913
      blend.falloff: 0.7493
      blend.thin_tolerance: 3.6332
      blend.thin_distrust: 0.1226
      blend.same_person: 0.9925
      blend.recency: 0.1213
      blend.unfinished: 0.064
      blend.speed_lasts: 3.034
      blend.heading_lasts: 2.0392
      blend.closes_along: 0.42
      blend.closes_across: 0.1837
      blend.closes_if_slowed: 0.9711
      blend.closing_time: 5.9404
      blend.own: 0.457
      blend.own_fades: 0.8493
      blend.own_when_slow: 12.9338
      blend.own_when_noisy: 0.9858
      blend.own_when_blocked: 0.9996
      blend.given_route: 0.2999
      blend.learned_route: 0.4003
      blend.route_certainty: 0.0762
      blend.route_grows: 0.1893
      blend.agreement: 0.0585
      blend.own_agreement: 1.4793
      belief.heading: -3.3732
      belief.turning: 0.5704
      belief.slowing: 0.0334
      belief.miss: -0.2752
      belief.detour: -0.9709
      belief.distance: -1.1738
      belief.votes: 0.2382
      belief.majority: 0.3393
      belief.popularity: 0.2078
      belief.elsewhere: -1.8118
      belief.elsewhere_if_learned: 0.1882
      belief.elsewhere_if_slow: 2.1879
      belief.influence: 0.1259
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "zara1.weights.npz"
