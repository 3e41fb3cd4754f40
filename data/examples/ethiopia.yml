# An invented contact survey at two invented sites.
participants_file: participants.csv
contacts_file: contacts.csv
population_file: site-population.csv
site_column: site
