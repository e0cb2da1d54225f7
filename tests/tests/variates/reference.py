"""Prints reference.txt: each variate's moments and CDF, according to SciPy."""

from collections.abc import Callable
from math import exp, inf, log, sqrt
from typing import Any

import numpy as np
import scipy
from scipy import stats

LEVELS = [0.001, 0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95, 0.999]


def table(values: Any, weights: Any) -> Any:
    return stats.rv_discrete(values=(values, np.divide(weights, np.sum(weights))))


def from_cdf(cdf: Callable[[Any], Any], low: float, high: float) -> Any:
    methods = {"_cdf": lambda _, x: cdf(x)}
    return type("Law", (stats.rv_continuous,), methods)(a=low, b=high)


def mixture(x: Any) -> Any:
    return 0.75 * stats.expon.cdf(x) + 0.25 * stats.expon.cdf(x, scale=5)


CASES = {
    "3": table([3], [1]),
    "bernoulli(p=0.3)": stats.bernoulli(0.3),
    "binomial(trials=12, p=0.3)": stats.binom(12, 0.3),
    "binomial(trials=100000, p=0.5)": stats.binom(100000, 0.5),
    "discrete(values=[5, -1, 2, 9], weights=[1, 2, 5, 0])": table(
        [5, -1, 2], [1, 2, 5]
    ),
    "empirical(values=[4, 1, 4, 7])": table([1, 4, 7], [1, 2, 1]),
    "geometric(p=0.2)": stats.geom(0.2, loc=-1),
    "hypergeometric(population=50, marked=20, draws=12)": stats.hypergeom(50, 20, 12),
    "hypergeometric(population=900, marked=600, draws=500)": stats.hypergeom(
        900, 600, 500
    ),
    "negative_binomial(successes=2.5, p=0.3)": stats.nbinom(2.5, 0.3),
    "poisson(mean=3.5)": stats.poisson(3.5),
    "poisson(mean=1000000)": stats.poisson(1e6),
    "uniform_integer(low=-2, high=6)": stats.randint(-2, 7),
    "beta(alpha=2, beta=5)": stats.beta(2, 5),
    "beta(alpha=50000, beta=50000)": stats.beta(5e4, 5e4),
    "cauchy(median=1, scale=2)": stats.cauchy(1, 2),
    "chi_square(df=3)": stats.chi2(3),
    "erlang(stages=3, mean=6)": stats.erlang(3, scale=2),
    "erlang(stages=3, stage_rate=4)": stats.erlang(3, scale=0.25),
    "exponential(mean=2)": stats.expon(scale=2),
    "exponential(rate=2)": stats.expon(scale=0.5),
    "f(df1=5, df2=12)": stats.f(5, 12),
    "gamma(shape=0.05, mean=2)": stats.gamma(0.05, scale=40),
    "gamma(shape=2.5, rate=4)": stats.gamma(2.5, scale=0.25),
    "gamma(shape=2.5, scale=4)": stats.gamma(2.5, scale=4),
    "hyperexponential(means=[1, 5], weights=[3, 1])": from_cdf(mixture, 0, inf),
    "interpolated(values=[4, 1, 2])": stats.rv_histogram(
        ([1, 1], [1, 2, 4]), density=False
    ),
    "lognormal(mean=2, sd=1)": stats.lognorm(sqrt(log(1.25)), scale=4 / sqrt(5)),
    "lognormal(log_mean=1, log_sd=0.5)": stats.lognorm(0.5, scale=exp(1)),
    "normal(mean=5, sd=2)": stats.norm(5, 2),
    "student_t(df=5)": stats.t(5),
    "student_t(df=1.5)": stats.t(1.5),
    "triangular(low=1, mode=2, high=5)": stats.triang(0.25, 1, 4),
    "uniform(low=2, high=5)": stats.uniform(2, 3),
    "weibull(shape=1.5, scale=3)": stats.weibull_min(1.5, scale=3),
    "truncated(of=normal(mean=1, sd=2), low=0)": stats.truncnorm(-0.5, inf, 1, 2),
    "truncated(of=normal(mean=0, sd=1), low=5, high=6)": stats.truncnorm(5, 6),
    "truncated(of=exponential(mean=2), high=3)": stats.truncexpon(1.5, scale=2),
    "truncated(of=poisson(mean=3), low=2, high=4.5)": table(
        [2, 3, 4], stats.poisson(3).pmf([2, 3, 4])
    ),
    "truncated(of=empirical(values=[1, 4, 4, 7]), low=4)": table([4, 7], [2, 1]),
}

print(
    f"# From reference.py with SciPy {scipy.__version__}: variate | mean variance | x cdf(x) ..."
)
for text, law in CASES.items():
    points = sorted({float(f"{x:.6g}") for x in law.ppf(LEVELS)})
    curve = " ".join(f"{x:g} {law.cdf(x):.10g}" for x in points)
    print(f"{text} | {law.mean():.10g} {law.var():.10g} | {curve}")
