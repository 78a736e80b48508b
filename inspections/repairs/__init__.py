"""The ways out of a defect: repair, voiding, more time and scrapping."""
