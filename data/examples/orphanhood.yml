# Invented deaths, with the fertility of one of the study's countries.
deaths_file: deaths-by-age.csv
country: Kenya
