# Written by sfm-predictor train. The error up to 3 s ahead on the part not fitted went from 0.665
# to 0.071 m, a gain of 89.3%.
/**:
  ros__parameters:
    fitted:
      version: 3
      gait: [-0.08, -0.11, -0.165, -0.152, -0.749, -0.294, -0.13, -0.267, -0.205, 0.07, 0.185,
        -0.034, 0.035, 0.055, 0.132, -0.05, 0.007, -0.116, 0.037, 0.501, 0.201, -0.003, -0.198,
        -0.236, 0.159, -0.224, -0.022, -0.017, -0.032, 0.082, -0.039, -0.053, 0.249, 0.102, 0.019,
        -0.046, -0.29, 0.088, -0.345, -0.018, 0.024, -0.018, 0.122, -0.04, 0.065, 0.018, -0.018,
        -0.076, 0.013, -0.121, 0.018, -0.229, -0.098, -0.149, 0.144, 0.139, 0.102, 0.142, -0.315,
        -0.025, 0.16, -0.139, -0.112, -0.117, -0.272, 0.005, -0.045, 0.024, 0.029, -0.044, -0.061,
        -0.046, -0.004, 0.161, 0.07, -0.049, -0.091, -0.13, 0.069, -0.095, -0.008, -0.069, -0.032,
        0.011, -0.044, -0.054, 0.058, 0.019, -0.014, -0.017, -0.092, 0.036, -0.108, 0.006, -0.032,
        -0.023, 0.054, -0.044, -0.003, 0.006, -0.016, -0.035, 0.007, -0.001, 0.008, -0.076, -0.073,
        -0.08, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.208, 0.352, 0.059,
        0.058, 0.006, -0.014, 0.45, 0.046, 0.035, -0.289, -0.54, 0.093, -0.057, 0.261, 0.347, 0.023,
        0.093, -0.001, -0.136, 0.294, 0.022, 0.099, -0.283, -0.687, 0.065, -0.048, 0.332, -0.018,
        -0.186, 0.037, 0.138, 0.111, 0.33, -0.066, -0.052, -0.368, -0.584, 0.081, 0.024, -0.043,
        0.009, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -0.131, 0.177,
        0.102, 0.002, 0.015, 0.01, 0.062, 0.025, 0.008, 0.062, -0.056, 0.038, -0.025, -0.219, 0.144,
        0.132, 0.058, -0.028, -0.086, -0.051, -0.001, 0.024, 0.205, 0.039, 0.031, -0.033, -0.375,
        0.019, 0.024, 0.046, 0.008, 0.034, -0.097, -0.034, -0.026, 0.356, 0.27, 0.034, 0.001,
        -0.008, 0.019]
      refinement: 1.0
      blend.along: 0.6954
      blend.across: 0.753
      blend.speed: 0.1807
      blend.heading: 0.2999
      blend.earlier_velocity: 0.6892
      blend.origin: 0.2086
      blend.slow_strictness: 2.8558
      blend.noise_tolerance: 0.9573
      blend.falloff: 1.3997
      blend.thin_tolerance: 4.0467
      blend.thin_distrust: 0.4365
      blend.same_person: 1.4053
      blend.recency: 0.0453
      blend.unfinished: 0.0347
      blend.speed_lasts: 3.3009
      blend.heading_lasts: 1.4502
      blend.closes_along: 0.3781
      blend.closes_across: 0.2577
      blend.closes_if_slowed: 1.1496
      blend.closing_time: 4.0178
      blend.own: 0.854
      blend.own_fades: 0.5703
      blend.own_when_slow: 1.3865
      blend.own_when_noisy: 0.1677
      blend.own_when_blocked: 0.3765
      blend.given_route: 0.3394
      blend.learned_route: 0.3572
      blend.route_certainty: 0.5614
      blend.route_grows: 0.1953
      blend.agreement: 0.0563
      blend.own_agreement: 1.3905
      belief.heading: -2.7973
      belief.turning: 0.4935
      belief.slowing: -0.3077
      belief.miss: -0.2115
      belief.detour: -0.6907
      belief.distance: -0.8753
      belief.votes: 0.2019
      belief.majority: 0.7076
      belief.popularity: 0.2893
      belief.elsewhere: -2.4841
      belief.elsewhere_if_learned: 1.0451
      belief.elsewhere_if_slow: 2.1315
      belief.influence: 0.0802
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "trained.weights.npz"
