"""`Equation`: an algebraic or linear differential equation, or a recurrence."""


class Equation:
    pass
