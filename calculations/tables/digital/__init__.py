"""Reading a digital calibration certificate (PTB's DCC, with D-SI)."""
