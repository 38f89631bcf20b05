"""The live readout of scale and convergence."""
