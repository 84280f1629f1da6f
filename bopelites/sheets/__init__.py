"""From a file or a data frame to clean cells. Nothing here knows of studies."""
