"""Arrays, boxes, and their evaluation in blocks and threads."""
