# One country's contact patterns, projected to an invented population.
country: Kenya
population_file: population.csv
