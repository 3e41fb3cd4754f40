# An invented epidemic in three invented regions.
deaths_file: deaths.csv
mobility_file: mobility.csv
regions_file: regions.csv
lockdown_date: 2020-03-23
