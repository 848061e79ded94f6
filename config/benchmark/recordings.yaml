# The public recordings that the shipped weights are trained on: see benchmarks/README.md and
# docs/training.md. Each licence is that of the repository which holds the copy.
eth.csv: {licence: MIT}
hotel.csv: {licence: MIT, copies: [degraded, hurried]}
univ1.csv: {licence: MIT, weight: 1.5, copies: [degraded]}
univ3.csv: {licence: MIT, weight: 1.5, copies: [degraded, noisy, hurried]}
zara1.csv: {licence: MIT, copies: [degraded, noisy, hurried]}
zara2.csv: {licence: MIT, copies: [degraded, noisy]}
zara3.csv: {licence: MIT, copies: [degraded, noisy, hurried]}
uni_examples.csv: {licence: MIT, copies: [degraded, noisy]}

# Indoors. They are few, so they count twice.
thor1.csv: {licence: MIT, weight: 2, scene: thor1.scene.yaml, copies: [degraded]}
magni_a.csv: {licence: MIT, weight: 2, scene: magni_a.scene.yaml, copies: [degraded, restarted]}
atc_10h.csv: {licence: MIT, weight: 2, scene: atc_10h.scene.yaml}
navware13.csv: {licence: not stated, weight: 2, copies: [thinned]}

# Trackers' output. The tables above were smoothed, and a slow tracker's output is not.
lcas.csv: {licence: MIT, weight: 2}
pets_tracker.csv: {licence: not stated, copies: [thinned]}
pets_matched.csv: {licence: not stated, truth: pets_matched.truth.csv, copies: [thinned]}
vru_moving.csv: {licence: MIT, weight: 0.6, places: false, copies: [degraded, thinned]}
vru_starting.csv: {licence: MIT, weight: 0.6, places: false, copies: [degraded, thinned]}
vru_stopping.csv: {licence: MIT, weight: 0.6, places: false, copies: [degraded, thinned]}
vru_waiting.csv: {licence: MIT, weight: 0.6, places: false, copies: [degraded, thinned]}
citr_people.csv: {licence: MIT, memory: false, copies: [degraded, thinned]}
citr_cart.csv: {licence: MIT, memory: false, copies: [degraded, thinned]}
dut_intersection.csv: {licence: not stated, weight: 1.5, copies: [degraded, thinned]}
sind_changchun.csv: {licence: CC0, copies: [degraded, thinned]}
sind_chongqing.csv: {licence: CC0, copies: [degraded, thinned]}

# One person at a time meets a robot, whose poses are beside each table. The meetings were
# staged, and with more weight their script would be learned.
frontal.csv: {licence: not stated, weight: 0.15, memory: false, copies: [degraded]}
obstruction.csv: {licence: not stated, weight: 0.15, memory: false, copies: [degraded]}
corner.csv: {licence: not stated, weight: 0.15, memory: false, copies: [degraded]}
crossing.csv: {licence: not stated, weight: 0.15, memory: false, copies: [degraded]}

vru_cyclists.csv: {licence: MIT, weight: 0.6, memory: false, copies: [degraded, thinned]}
