# Invented deaths and invented fertility rates.
deaths_file: deaths-by-age.csv
fertility_file: fertility.csv
