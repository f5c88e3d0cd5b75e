"""The stated limits. All lie well above real use, and a budget beyond one is refused before any work is done."""

INPUTS = 500
PARAMETERS = 200
EQUATIONS = 100
RESULTS = 20
READINGS = 1_000_000  # in the whole budget
FEWEST_TRIALS = 10_000
TRIALS = 100_000_000
SEED = 2**64 - 1

MODEL_LENGTH = 50_000
AMOUNT_LENGTH = 1_000
FORMULAS_LENGTH = 100_000  # of all the inputs' amounts that are formulas
NAME_LENGTH = 100  # of a symbol or a unit
TEXT_LENGTH = 20_000  # of a title or a description
DEPTH = 50  # of brackets, functions and powers inside one another
STEPS = 10_000  # operations in a formula
POWER = 1_000

DIGITS = 60
EXPONENT = 100  # typed numbers lie between 1e-100 and 1e100
RESULT_EXPONENT = 150  # what is calculated stays within 1e±150, so that its square is still a double

LEAST_DOF = 0.1  # below this Student's quantiles leave the range of floating point
LEAST_PROBABILITY = 0.000_001  # and as far from 1
FILE_BYTES = 100_000_000

FITS = 10
FIT_POINTS = 1_000
FIT_DEGREE = 10  # a fit has at most one coefficient more
FIT_BASIS_LENGTH = 200  # of one basis function
FIT_COVARIANCE_POINTS = 50  # of a fit that is given a full covariance matrix
