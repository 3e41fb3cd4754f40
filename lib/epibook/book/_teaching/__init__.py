"""The teaching kit: checked exercises, and an assignment for each student."""
