"""What everything else is built on: spaces, problems, populations and the kinds of part."""
