"""One algorithm a file: each reads its parameters, calls and writes."""
