"""Rewrites every table and figure in README.md."""

from benchmarks.papers import an, corridor, encounters, nishida, tamura, zainuddin
from benchmarks.public_data import data_folder

data = data_folder(__doc__)
tamura.report()
encounters.report(data)
nishida.report()
an.report()
corridor.report(data)
zainuddin.report()
