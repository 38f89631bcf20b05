"""Where each pixel of a reprojected raster comes from, and which values stand for none."""
