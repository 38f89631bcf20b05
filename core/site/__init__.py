"""Grids for a site: fitting one to control points, designing one, and reducing lines to one."""
