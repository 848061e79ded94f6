# Written by `make fit`. Fitted on: eth, hotel, univ1, univ3, zara1, zara2, zara3, uni_examples,
# thor1, magni_a, atc_10h, lcas, pets_tracker, pets_matched, vru_moving, vru_starting, vru_stopping,
# vru_waiting, citr_people, citr_cart, simulated lobby, simulated steady walkers.
/**:
  ros__parameters:
    fitted:
      version: 2
      gait: [-0.001, -0.071, -0.1, -0.181, -0.755, -0.293, 0.002, -0.28, -0.144, -0.001, 0.112,
        0.005, 0.035, 0.046, 0.178, -0.001, -0.047, -0.16, 0.02, 0.457, 0.23, 0.032, -0.15, -0.206,
        0.214, -0.163, -0.051, -0.037, -0.017, -0.001, -0.024, -0.098, 0.202, 0.105, 0.087, 0.008,
        -0.262, 0.189, -0.331, -0.015, 0.018, 0.012, 0.066, -0.023, -0.04, 0.006, 0.001, -0.001,
        0.045, -0.126, 0.072, -0.236, -0.15, -0.209, 0.002, 0.085, 0.098, 0.136, -0.316, -0.008,
        0.029, -0.145, -0.097, 0.029, -0.112, -0.007, -0.046, 0.02, 0.066, -0.031, -0.085, -0.071,
        0.007, 0.142, 0.077, -0.028, -0.084, -0.121, 0.087, -0.069, -0.022, -0.059, -0.029, -0.021,
        -0.041, -0.054, 0.047, 0.02, 0.022, -0.003, -0.082, 0.078, -0.092, -0.006, -0.024, -0.031,
        0.038, -0.049, -0.032, -0.005, -0.009, -0.012, 0.03, 0.012, 0.03, -0.075, -0.098, -0.109,
        0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.035, 0.153, -0.047,
        0.061, -0.025, -0.01, 0.098, 0.063, 0.022, -0.048, -0.198, 0.052, -0.047, -0.018, 0.026,
        -0.023, 0.125, 0.008, -0.119, -0.091, -0.004, 0.08, 0.044, -0.221, 0.045, -0.043, -0.076,
        -0.216, -0.194, 0.081, 0.159, 0.105, -0.026, -0.099, -0.066, 0.07, -0.099, 0.087, 0.028,
        -0.066, -0.064, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.019,
        0.114, 0.059, -0.007, 0.0, 0.011, 0.052, 0.03, 0.002, -0.054, -0.134, 0.023, -0.021, -0.005,
        0.051, 0.114, 0.058, -0.028, -0.079, 0.01, -0.013, 0.013, 0.015, -0.092, 0.027, -0.031,
        -0.026, -0.017, 0.025, 0.048, 0.01, 0.03, 0.084, -0.044, -0.031, 0.033, -0.014, 0.042,
        0.002, -0.028, -0.021]
      refinement: 1.0
      blend.along: 1.0216
      blend.across: 0.9385
      blend.speed: 0.2808
      blend.heading: 0.2394
      blend.earlier_velocity: 0.753
      blend.origin: 0.9007
      blend.slow_strictness: 2.2516
      blend.noise_tolerance: 0.666
      blend.falloff: 1.3821
      blend.thin_tolerance: 2.5551
      blend.thin_distrust: 0.6112
      blend.same_person: 1.334
      blend.recency: 0.0737
      blend.unfinished: 0.061
      blend.speed_lasts: 3.0958
      blend.heading_lasts: 2.0432
      blend.closes_along: 0.3201
      blend.closes_across: 0.2709
      blend.closes_if_slowed: 1.0709
      blend.closing_time: 5.2565
      blend.own: 0.6949
      blend.own_fades: 0.662
      blend.own_when_slow: 2.2942
      blend.own_when_noisy: 0.212
      blend.own_when_blocked: 0.6874
      blend.given_route: 0.2215
      blend.learned_route: 0.2881
      blend.route_certainty: 0.2918
      blend.route_grows: 0.1798
      blend.agreement: 0.0487
      blend.own_agreement: 1.6142
      belief.heading: -2.5678
      belief.turning: 0.6507
      belief.slowing: -0.2748
      belief.miss: -0.2493
      belief.detour: -1.1226
      belief.distance: -0.7468
      belief.votes: 0.1799
      belief.majority: 0.5162
      belief.popularity: 0.3155
      belief.elsewhere: -2.5727
      belief.elsewhere_if_learned: 0.9053
      belief.elsewhere_if_slow: 1.9117
      belief.influence: 0.0559
      strengths.follow: 1.0
      strengths.avoid: 1.0
      strengths.give_way: 1.0
      strengths.keep_company: 1.0
      strengths.keep_apart: 1.0
      estimators: "without_navware13.npz"
