"""OpenTURNS on the same problems, with compiled formulas and large blocks."""

import re

import openturns as ot

ot.Log.Show(ot.Log.NONE)


def _marginal(variable):
    kind, mean, std = variable["dist"], variable.get("mean"), variable.get("std")
    if kind == "uniform":
        return ot.Uniform(variable["low"], variable["high"])
    if kind == "exponential":
        return ot.Exponential(1 / mean)
    if kind == "normal":
        return ot.Normal(mean, std)
    return {"lognormal": ot.LogNormalMuSigma, "gumbel": ot.GumbelMuSigma}[kind](mean, std).getDistribution()


def event(case):
    """The failure of a case written as in tests/validation/data/reliability.json."""
    formula = re.sub(r"np\.(min|max)imum", r"\1", case["g"]).replace("np.where", "if").replace("np.pi", "pi_")
    function = ot.SymbolicFunction(
        [v["name"] for v in case["variables"]], [formula.replace("np.", "").replace("**", "^")]
    )
    joint = ot.JointDistribution([_marginal(variable) for variable in case["variables"]])
    return ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.LessOrEqual(), 0)


def monte_carlo(failure, samples, block):
    algorithm = ot.ProbabilitySimulationAlgorithm(failure, ot.MonteCarloExperiment())
    algorithm.setBlockSize(block)
    algorithm.setMaximumOuterSampling(samples // block)
    algorithm.setMaximumCoefficientOfVariation(0)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate()


def subset_sampling(failure, seed):
    """(pf, its 95% interval, calls) with 10,000 samples a level."""
    ot.RandomGenerator.SetSeed(seed)
    algorithm = ot.SubsetSampling(failure)
    algorithm.setBlockSize(1000)
    algorithm.setMaximumOuterSampling(10)
    algorithm.run()
    result = algorithm.getResult()
    pf, reach = result.getProbabilityEstimate(), result.getConfidenceLength(0.95) / 2
    return pf, (pf - reach, pf + reach), result.getOuterSampling() * result.getBlockSize()
