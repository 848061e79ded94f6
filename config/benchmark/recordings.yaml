# The public recordings that the shipped weights are trained on: see benchmarks/README.md and
# docs/training.md. Each licence gives the collectors' terms, which are not those of the repository
# that holds a copy.
eth.csv: {licence: none found, standing: true}
hotel.csv: {licence: none found, standing: true, copies: [degraded, hurried]}
univ1.csv: {licence: free with credit, weight: 1.5, copies: [degraded]}
univ3.csv: {licence: free with credit, weight: 1.5, copies: [degraded, noisy, hurried]}
zara1.csv: {licence: free with credit, copies: [degraded, noisy, hurried]}
zara2.csv: {licence: free with credit, copies: [degraded, noisy]}
zara3.csv: {licence: free with credit, copies: [degraded, noisy, hurried]}
uni_examples.csv: {licence: free with credit, copies: [degraded, noisy]}

# Indoors. They are few, so they count twice.
thor1.csv: {licence: none found, weight: 2, scene: thor1.scene.yaml, copies: [degraded]}
magni_a.csv: {licence: CC BY 4.0, weight: 2, scene: magni_a.scene.yaml, copies: [degraded, restarted]}
atc_10h.csv: {licence: research only, standing: true, weight: 2, scene: atc_10h.scene.yaml}
navware13.csv: {licence: free with credit, weight: 2, copies: [thinned]}

# Trackers' output. The tables above were smoothed, and a slow tracker's output is not.
lcas.csv: {licence: CC BY-NC-SA 4.0, standing: true, weight: 2}
pets_tracker.csv: {licence: research only, standing: true, copies: [thinned]}
pets_matched.csv: {licence: research only, truth: pets_matched.truth.csv, copies: [thinned]}
vru_moving.csv: {licence: none found, weight: 0.6, places: false, copies: [degraded, thinned]}
vru_starting.csv: {licence: none found, weight: 0.6, places: false, copies: [degraded, thinned]}
vru_stopping.csv: {licence: none found, weight: 0.6, places: false, copies: [degraded, thinned]}
vru_waiting.csv: {licence: none found, standing: true, weight: 0.6, places: false, copies: [degraded, thinned]}
citr_people.csv: {licence: none found, memory: false, copies: [degraded, thinned]}
citr_cart.csv: {licence: none found, memory: false, copies: [degraded, thinned]}
dut_intersection.csv: {licence: none found, weight: 1.5, copies: [degraded, thinned]}
sind_changchun.csv: {licence: non-commercial only, copies: [degraded, thinned]}
sind_chongqing.csv: {licence: non-commercial only, copies: [degraded, thinned]}

# One person at a time meets a robot, whose poses are beside each table. The meetings were
# staged, and with more weight their script would be learned.
frontal.csv: {licence: free with credit, weight: 0.15, memory: false, copies: [degraded]}
obstruction.csv: {licence: free with credit, weight: 0.15, memory: false, copies: [degraded]}
corner.csv: {licence: free with credit, weight: 0.15, memory: false, copies: [degraded]}
crossing.csv: {licence: free with credit, weight: 0.15, memory: false, copies: [degraded]}

vru_cyclists.csv: {licence: none found, standing: true, weight: 0.6, memory: false, copies: [degraded, thinned]}
