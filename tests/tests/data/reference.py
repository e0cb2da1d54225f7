"""Prints reference.txt: samples, and SciPy's maximum-likelihood fits to them (SciPy 1.17.1)."""

from typing import Any

import numpy as np
from scipy import optimize, stats  # type: ignore[import-untyped]


def show(name: str, likelihood: float, test: Any, *parameters: float) -> None:
    """Prints a family, its log-likelihood, test statistic, p-value and parameters."""
    print(
        name,
        *(
            f"{it:.10g}"
            for it in (likelihood, test.statistic, test.pvalue, *parameters)
        ),
    )


def measurements(x: Any) -> None:
    """Fits each continuous family that can hold the sample."""
    print("sample", *x)
    families = [
        ("exponential", stats.expon, {"floc": 0}, lambda p: p[1:]),
        ("gamma", stats.gamma, {"floc": 0}, lambda p: (p[0], p[0] * p[2])),
        ("weibull", stats.weibull_min, {"floc": 0}, lambda p: (p[0], p[2])),
        ("lognormal", stats.lognorm, {"floc": 0}, lambda p: (np.log(p[2]), p[0])),
        ("normal", stats.norm, {}, lambda p: p),
        ("uniform", stats.uniform, {}, lambda p: (p[0], p[0] + p[1])),
        ("beta", stats.beta, {"floc": 0, "fscale": 1}, lambda p: p[:2]),
    ]
    for name, family, fixed, ours in families[: 7 if x.max() < 1 else 6]:
        found = family.fit(x, **fixed)
        law = family(*found)
        show(name, law.logpdf(x).sum(), stats.kstest(x, law.cdf), *ours(found))


def counted(name: str, x: Any, law: Any, *parameters: float) -> None:
    """Tests a fit on classes that end at percentiles and expect at least five."""
    ends: list[float] = []
    for end in law.ppf(np.arange(1, 100) / 100):
        below = law.cdf(ends[-1]) if ends else 0
        if min(law.cdf(end) - below, law.sf(end)) * len(x) >= 5:
            ends.append(end)
    observed = np.diff([0, *((x <= end).sum() for end in ends), len(x)])
    expected = np.diff([0, *law.cdf(ends), 1]) * len(x)
    test = stats.chisquare(observed, expected, ddof=len(parameters))
    show(name, law.logpmf(x).sum(), test, *parameters)


def counts(x: Any) -> None:
    """Fits each family of counts that can hold the sample."""
    print("sample", *x)
    mean = x.mean()
    counted("poisson", x, stats.poisson(mean), mean)
    counted("geometric", x, stats.geom(1 / (1 + mean), loc=-1), 1 / (1 + mean))
    counted("uniform_integer", x, stats.randint(x.min(), x.max() + 1), x.min(), x.max())
    if x.var() > mean:
        r = optimize.minimize_scalar(
            lambda r: -stats.nbinom.logpmf(x, r, r / (r + mean)).sum(),
            bounds=(0.1, 100),
        ).x
        counted(
            "negative_binomial", x, stats.nbinom(r, r / (r + mean)), r, r / (r + mean)
        )
    else:
        n = max(
            range(x.max(), 500), key=lambda n: stats.binom.logpmf(x, n, mean / n).sum()
        )
        counted("binomial", x, stats.binom(n, mean / n), n, mean / n)


rng = np.random.default_rng(1)
measurements(rng.gamma(2.5, 1.6, 60).round(2))
measurements(rng.beta(2, 5, 60).round(4))
counts(rng.negative_binomial(3, 0.4, 93))
counts(rng.binomial(12, 0.6, 93))
