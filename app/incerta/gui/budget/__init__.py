"""The result and its pages: budget, calibration and Monte Carlo."""
