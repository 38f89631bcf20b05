"""The way out: the guard, sinks, styles and the log."""
