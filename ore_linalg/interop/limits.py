"""The limits on text and equations. Each is far above real input and far below what exhausts a machine."""

MAX_LENGTH = 10**7  # characters in one text
MAX_NESTING = 1000  # brackets open at one place
MAX_ENTRIES = 10**6  # rows times columns
MAX_PARAMETERS = 200  # symbols in a text whose ring is inferred
# An exponent as written, and the degree in one variable. Singular may hold an exponent in 16 signed bits.
MAX_DEGREE = 30000
MAX_ORDER = 10**4  # the power of the operator, of either sign
MAX_Q_POWER = 200  # the size of k in a symbolic f(q^k*x), where k is found by trial

# Expanding a text may take BASE_WORK operations on machine words, and more in proportion to its length.
BASE_WORK = 10**8
WORK_PER_CHARACTER = 10**4

# Exact arithmetic on algebraic numbers cannot be metered, so their size is limited instead.
MAX_ALGEBRAIC_DEGREE = 32  # the degree over QQ of one root, and of the field of all roots in a text
MAX_ROOTS = 200  # different roots in one text
MAX_CONSTANT_BITS = 2000  # the size of an exponent, or of what stands under a root
# Sage factors the discriminant of a number field to build it. This bounds the part without small primes.
MAX_FACTORED_BITS = 128
