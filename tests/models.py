"""Small documents made from a formula and its inputs."""

from incerta.core.record import put
from incerta.core.verification_cases import Input, ModelCase


def model(formula, trials=200_000, **inputs):
    """Each input is a dict of Input's fields."""
    entered = {symbol: Input(**fields) for symbol, fields in inputs.items()}
    case = ModelCase(name="model", credit="", figures=(), model=formula, inputs=entered)
    return put(case.document(), ("simulation", "trials"), trials)
