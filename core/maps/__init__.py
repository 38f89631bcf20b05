"""What maps are furnished with: graticules, kilometre grids and their frames."""
