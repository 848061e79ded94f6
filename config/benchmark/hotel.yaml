# Trained on the public recordings but for hotel.
/**:
  ros__parameters:
    fitted:
      version: 3
      gait: [-0.001, -0.052, -0.105, -0.153, -0.614, -0.259, -0.025, -0.325, -0.172, 0.01, 0.102,
        0.038, 0.023, 0.094, 0.208, -0.003, 0.03, -0.198, 0.067, 0.381, 0.215, -0.026, -0.159,
        -0.229, 0.101, -0.144, -0.037, -0.066, -0.041, 0.077, -0.026, -0.055, 0.179, 0.076, 0.019,
        -0.026, -0.263, 0.095, -0.302, -0.011, 0.027, -0.02, 0.087, -0.032, -0.016, -0.01, -0.021,
        -0.028, 0.035, -0.081, 0.026, -0.189, -0.156, -0.131, 0.004, 0.062, 0.114, 0.134, -0.261,
        0.022, 0.056, -0.162, -0.105, 0.016, -0.108, -0.02, -0.035, 0.04, 0.059, 0.01, -0.052,
        -0.087, 0.005, 0.12, 0.069, -0.061, -0.067, -0.133, 0.045, -0.06, -0.02, -0.078, -0.012,
        -0.001, -0.032, -0.037, 0.042, 0.001, -0.011, 0.001, -0.113, 0.038, -0.104, -0.006, -0.01,
        -0.008, 0.04, -0.033, -0.009, 0.005, -0.018, -0.019, 0.026, -0.009, 0.01, -0.068, -0.088,
        -0.067, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.074, 0.189,
        0.008, 0.077, -0.055, -0.004, 0.128, 0.056, 0.02, -0.082, -0.212, 0.041, -0.085, -0.031,
        -0.033, -0.001, 0.1, 0.017, -0.093, -0.052, -0.011, 0.062, 0.024, -0.205, 0.063, -0.044,
        -0.114, -0.217, -0.175, 0.036, 0.144, 0.102, -0.003, -0.088, -0.056, 0.044, -0.054, 0.062,
        0.028, -0.053, -0.047, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.037, 0.13, 0.082, 0.009, -0.015, 0.013, 0.064, 0.031, 0.001, -0.068, -0.141, 0.024,
        -0.038, -0.01, 0.028, 0.11, 0.049, -0.015, -0.057, 0.021, -0.012, 0.012, 0.006, -0.099,
        0.032, -0.027, -0.039, 0.01, 0.024, 0.04, 0.015, 0.034, 0.093, -0.042, -0.033, 0.013,
        -0.033, 0.03, 0.004, -0.02, -0.013]
      refinement: 1.0
      blend.along: 0.7096
      blend.across: 1.2203
      blend.speed: 0.2748
      blend.heading: 0.5017
      blend.earlier_velocity: 1.2283
      blend.origin: 0.264
      blend.slow_strictness: 6.8016
      blend.noise_tolerance: 2.714
      blend.falloff: 0.9749
      blend.thin_tolerance: 3.1107
      blend.thin_distrust: 0.1157
      blend.same_person: 1.3746
      blend.recency: 0.0671
      blend.unfinished: 0.0412
      blend.speed_lasts: 4.1034
      blend.heading_lasts: 2.0624
      blend.closes_along: 0.4799
      blend.closes_across: 0.2122
      blend.closes_if_slowed: 0.8802
      blend.closing_time: 4.6047
      blend.own: 0.5154
      blend.own_fades: 0.8923
      blend.own_when_slow: 19.4163
      blend.own_when_noisy: 0.6564
      blend.own_when_blocked: 0.9996
      blend.given_route: 0.2999
      blend.learned_route: 0.2999
      blend.route_certainty: 0.1111
      blend.route_grows: 0.1762
      blend.agreement: 0.0854
      blend.own_agreement: 0.8158
      belief.heading: -3.4953
      belief.turning: 0.6806
      belief.slowing: 0.0178
      belief.miss: -0.2036
      belief.detour: -1.0103
      belief.distance: -1.1745
      belief.votes: 0.2441
      belief.majority: 0.2707
      belief.popularity: 0.3662
      belief.elsewhere: -1.9914
      belief.elsewhere_if_learned: 0.0086
      belief.elsewhere_if_slow: 1.7007
      belief.influence: 0.1334
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "hotel.weights.npz"
