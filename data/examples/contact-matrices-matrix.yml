# An invented matrix, and the invented population that it describes.
matrix_file: matrix.csv
population_file: population.csv
