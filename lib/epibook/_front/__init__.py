"""The front door: methods joined to the readers and the sources, as `epibook.<name>`."""
