"""The Digital Calibration Certificate: PTB DCC 3.3.0 with D-SI 2.2.1."""
