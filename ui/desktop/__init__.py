"""What the plugin adds to the QGIS window: the menu, the manual and the dock's place."""
