# Invented counts for two invented regions, with one zero for a missed report and one day absent.
counts_file: counts.csv
signal: cases
