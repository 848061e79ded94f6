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
thor1.csv: {licence: none found, weight: 2, scene: thor1.scene.yaml, copies: [degraded, noisy]}
magni_a.csv: {licence: CC BY 4.0, weight: 2, scene: magni_a.scene.yaml, copies: [degraded, restarted]}
navware13.csv: {licence: free with credit, weight: 2, copies: [thinned]}

# At their own rate, and not smoothed.
vru_moving.csv: {licence: none found, weight: 0.6, places: false, copies: [degraded, thinned]}
vru_starting.csv: {licence: none found, weight: 0.6, places: false, copies: [degraded, thinned]}
vru_stopping.csv: {licence: none found, weight: 0.6, places: false, copies: [degraded, thinned]}
vru_waiting.csv: {licence: none found, standing: true, weight: 0.6, places: false, copies: [degraded, thinned]}
citr_people.csv: {licence: none found, memory: false, copies: [degraded, thinned]}
citr_cart.csv: {licence: none found, memory: false, copies: [degraded, thinned]}
dut_intersection.csv: {licence: none found, weight: 2, copies: [degraded, noisy, thinned]}
madras_2D.csv: {licence: MIT, standing: true, weight: 0.8, places: false, copies: [degraded, thinned]}
madras_2E.csv: {licence: MIT, standing: true, weight: 0.8, places: false, copies: [degraded, noisy]}
madras_2F.csv: {licence: MIT, standing: true, weight: 0.8, places: false, copies: [degraded, thinned]}
juelich_corner.csv: {licence: MIT, weight: 0.4, places: false, copies: [degraded]}
eindhoven_metaforum.csv: {licence: BSD-3-Clause, weight: 0.3, places: false}

# From a laser: leg_tracker's tracks, and our own.
leg_tracker_loops.csv: {licence: BSD-3-Clause, weight: 0.7, copies: [noisy, thinned]}
loops.bag: {licence: BSD-3-Clause, weight: 0.7, copies: [noisy, thinned]}
neato.db3: {licence: Apache-2.0, weight: 0.3, memory: false}
offices_walkers.mcap: {licence: CC BY 3.0 and CC BY 4.0, weight: 0.5}

# One person at a time meets a robot, whose poses are beside each table. The meetings were
# staged, and with more weight their script would be learned.
frontal.csv: {licence: free with credit, weight: 0.15, memory: false, copies: [degraded]}
obstruction.csv: {licence: free with credit, weight: 0.15, memory: false, copies: [degraded]}
corner.csv: {licence: free with credit, weight: 0.15, memory: false, copies: [degraded]}
crossing.csv: {licence: free with credit, weight: 0.15, memory: false, copies: [degraded]}

vru_cyclists.csv: {licence: none found, standing: true, weight: 0.6, memory: false, copies: [degraded, thinned]}
