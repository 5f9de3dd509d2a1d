"""The Cox fit beside lifelines, with 13 covariates. Both give coefficients and standard errors, with Efron ties."""

import numpy as np
import pandas as pd

from tests.benchmarks.harness import faster, seconds
from tests.life_samples import weibull_lives
from xlspares.models.life.cox import fit_cox
from xlspares.models.life.data import LifeData


def against_lifelines(rows, at_least, repeats):
    from lifelines import CoxPHFitter

    lives = weibull_lives(1, rows, np.linspace(-0.4, 0.4, 13))
    # Ages to a tenth of an hour have ties, as logs do.
    frame = pd.DataFrame(lives.covariates, columns=lives.terms).assign(
        time=np.ceil(10 * lives.time), status=lives.failed
    )
    results = {}

    def ours():
        fit = fit_cox(LifeData.of(frame.time, frame.status, frame[list(lives.terms)]))
        results["ours"] = fit.coefficients, fit.errors

    def theirs():
        fit = CoxPHFitter().fit(frame, "time", "status")
        results["theirs"] = fit.params_, fit.standard_errors_

    our_time, their_time = seconds(ours, max(repeats, 3)), seconds(theirs, repeats)
    np.testing.assert_allclose(results["ours"], results["theirs"], atol=1e-4)
    return faster(f"Cox fit, {rows:,} rows and 13 covariates", our_time, "lifelines", their_time, at_least)


def run():
    yield against_lifelines(366, 10, repeats=10)
    yield against_lifelines(500_000, 4, repeats=2)
