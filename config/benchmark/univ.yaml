# Written by `make fit`. Fitted on: eth, hotel, zara1, zara2, zara3, uni_examples.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.028, -0.037, -0.08, -0.118, -0.679, -0.51, 0.062, -0.237, -0.202, 0.003, 0.073,
        0.022, -0.067, 0.069, 0.085, -0.06, 0.04, -0.069, -0.032, 0.219, 0.128, 0.051, -0.108,
        -0.166, 0.153, -0.087, -0.02, -0.11, -0.091, 0.041, 0.029, -0.109, 0.172, 0.064, 0.066,
        -0.047, -0.16, 0.096, -0.066, 0.013, -0.024, -0.059, 0.042, 0.019, -0.028, 0.023, -0.019,
        -0.021, 0.051, -0.013, 0.003, -0.004, -0.175, -0.157, 0.028, 0.044, 0.087, 0.086, -0.292,
        -0.039, -0.037, -0.146, -0.182, 0.016, -0.072, -0.023, -0.025, 0.034, 0.066, -0.025, -0.045,
        -0.045, -0.027, 0.091, 0.045, -0.03, -0.05, -0.16, 0.069, -0.038, -0.01, -0.056, -0.008,
        -0.009, -0.005, -0.044, 0.075, -0.014, -0.002, -0.003, -0.134, 0.044, -0.028, 0.003, -0.007,
        -0.008, 0.02, -0.001, 0.003, 0.014, -0.023, -0.014, 0.025, -0.023, 0.002, -0.001, -0.113,
        -0.082, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.051, 0.231,
        -0.023, 0.104, -0.081, -0.039, -0.034, 0.064, 0.019, -0.039, -0.236, 0.124, -0.077, -0.071,
        -0.108, -0.05, 0.136, 0.031, -0.066, -0.057, -0.026, 0.019, -0.043, -0.248, 0.111, -0.095,
        -0.141, -0.269, -0.141, 0.033, 0.125, 0.089, 0.02, -0.086, -0.059, -0.028, -0.057, 0.113,
        0.01, -0.068, -0.119, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.029, 0.164, 0.077, 0.016, -0.023, -0.007, 0.007, 0.042, 0.015, -0.045, -0.152, 0.059,
        -0.035, -0.025, 0.024, 0.099, 0.071, 0.002, -0.034, 0.026, -0.018, 0.0, -0.03, -0.136,
        0.052, -0.039, -0.047, 0.015, 0.031, 0.05, 0.028, 0.027, 0.088, -0.048, -0.035, 0.004,
        -0.059, 0.052, 0.005, -0.038, -0.049]
      refinement: 1.0
      blend.along: 0.2956
      blend.across: 0.6762
      blend.speed: 0.4354
      blend.heading: 0.4893
      blend.earlier_velocity: 1.029
      blend.origin: 0.125
      blend.slow_strictness: 4.2319
      blend.noise_tolerance: 2.799
      blend.falloff: 0.9149
      blend.thin_tolerance: 5.9582
      blend.thin_distrust: 0.0505
      blend.same_person: 0.9384
      blend.recency: 0.048
      blend.unfinished: 0.0334
      blend.speed_lasts: 0.8894
      blend.heading_lasts: 1.7199
      blend.closes_along: 1.3008
      blend.closes_across: 0.1296
      blend.closes_if_slowed: 0.7969
      blend.closing_time: 2.8153
      blend.own: 0.3551
      blend.own_fades: 1.0453
      blend.own_when_slow: 0.4033
      blend.own_when_noisy: 1.2997
      blend.own_when_blocked: 0.9996
      blend.given_route: 0.2999
      blend.learned_route: 0.4799
      blend.route_certainty: 0.2782
      blend.route_grows: 0.1729
      blend.agreement: 0.0542
      blend.own_agreement: 0.5643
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
