"""The second stage: what each person intends toward each neighbour."""
