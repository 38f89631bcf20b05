"""Between QGIS and the core: CRSs, datum steps, geometries, rasters and version differences."""
