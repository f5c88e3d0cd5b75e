"""Files that are kept with a calibration, an instrument, a job or a standard's certificate."""
