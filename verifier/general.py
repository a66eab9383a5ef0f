"""The rate that a plan of `proof=general` proves. All of it is in ball arithmetic."""

import math
from typing import NamedTuple

from flint import arb

from .balls import log2, total
from .bins import BinCheck
from .certificate import Json, require
from .link import STATED, Calibration, Link
from .runs import read_statistics
from .score import Score
from .simulation import entropy_and_information
from .stakes import Stakes

RUN_MEMBERS = "statistics symbols code_length unevenness"
LIST_BITS = 23
ANNOUNCED_BITS = 128


class Plan(NamedTuple):
    """The five numbers that fix the odds."""

    transmittance: arb
    noise: arb
    theta: arb
    window: int
    price: arb


def read_plan(plan: Json, link: Link, more: str = "") -> Plan:
    """A plan within its limits, which has `more` members besides."""
    members = plan.members(f"transmittance noise renyi window price {more}")
    renyi, window = members["renyi"].number(0, 0.11111111111111112), members["window"].number(1, link.bins)
    require((link.bins - window) % 2 == 0, "the plan's window is not a central part of the bins")
    eta, u = members["transmittance"].number(1e-12, 1), members["noise"].number(1e-9, 1000)
    return Plan(arb(eta), arb(u), renyi / (1 + arb(renyi)), int(window), arb(members["price"].number()))


def simulated_rate(stated: Link, calibration: Calibration, duals: Json) -> arb:
    """The mean raw rate on the simulated channel, under one calibration."""
    link, plan = stated.calibrated(calibration), read_plan(duals, stated)
    _require_typed_renyi(stated, plan)
    score = Score(link, plan.transmittance, plan.noise, plan.window)
    check = BinCheck(score.demand)
    price = plan.price if calibration == STATED else check.usual_price()
    check.confirm(price)
    stakes = Stakes(score, price)
    theta = plan.theta if calibration == STATED else _not_above(plan.theta, stakes.largest_theta())
    stakes.confirm(theta)
    entropy, information = entropy_and_information(stated)
    return _rate(link, link.rounds, stakes.mean_earnings(theta), entropy - link.beta * information, theta, 0)


def measured_rate(stated: Link, calibration: Calibration, duals: Json, summary: Json) -> arb:
    """The raw rate of a run, under one calibration."""
    run = summary.members(RUN_MEMBERS, "plan")
    statistics, link = read_statistics(run["statistics"], stated), stated.calibrated(calibration)
    n, plan = statistics.n, read_plan(duals, stated, "tally")
    stored_theta = plan.theta
    if "plan" in run:
        fixed = read_plan(run["plan"], stated)
        _require_typed_renyi(stated, fixed)
        is_same = _agree(plan.transmittance, fixed.transmittance, 1e-9) and _agree(plan.noise, fixed.noise, 1e-9)
        require(is_same and plan.window == fixed.window, "the witness is not the plan that was fixed")
        plan = fixed._replace(price=plan.price)
    else:
        require("renyi" not in stated.query, "a plan from the list cannot follow a typed renyi")
        plan = _from_list(plan, link, n)
    require(plan.noise >= 4 / math.sqrt(n), "the plan's noise is below 4/√n")

    score = Score(link, plan.transmittance, plan.noise, plan.window)
    check = BinCheck(score.demand)
    check.confirm(plan.price)
    stakes, theta = Stakes(score, plan.price), plan.theta
    if "plan" in run:
        price = fixed.price if calibration == STATED else check.usual_price()
        require(_agree(plan.price, price, 1e-3), "the witness does not have the price of its plan")
        # This θ must not depend on the data, so it does not follow the stored price.
        theta = theta if calibration == STATED else _not_above(theta, Stakes(score, price).largest_theta())
        require(_agree(stored_theta, theta, 1e-6), "the witness does not have the renyi of its plan")
    stakes.confirm(theta)

    counts = run["symbols"].numbers(len(stated.source.symbols), 0)
    require(_agree(total(map(arb, counts)), arb(n), 1e-12), "the symbols do not add up to n")
    sent = total(count * stated.source.photons(x) for count, x in zip(counts, stated.source.symbols, strict=True)) / n
    tally = duals.members("transmittance noise renyi window price tally")["tally"]
    earnings = _score_less_shortfall(tally, score, plan.price, stated, calibration, n, sent) - stakes.toll(theta)

    code_length, unevenness = arb(run["code_length"].number(0)), arb(run["unevenness"].number(0))
    leak = code_length + (1 - link.beta) * statistics.mutual_information
    if "leak" in link.query:
        leak = link.query["leak"] + unevenness
        require(leak >= code_length, "the leak is below H(Y|X)")
    return _rate(link, n, earnings, leak, theta, 0 if "plan" in run else LIST_BITS)


def confirm_possible(link: Link, summary: Json, raw_rate: arb) -> None:
    """Rejects a run whose sums give more key than Alice and Bob share."""
    statistics = read_statistics(summary.members(RUN_MEMBERS, "plan")["statistics"], link)
    require(raw_rate <= statistics.mutual_information, "the run's sums give a rate above I(X;Y)")


def _score_less_shortfall(
    tally: Json, score: Score, price: arb, stated: Link, calibration: Calibration, n: float, sent: arb
) -> arb:
    """Checks a run's sums against each other and the mean photons that were `sent`, and scores them."""
    sums, window = tally.members("moments bins shortfall variance"), score.demand.window
    moments = sums["moments"].members("inside outside")
    inside = [arb(mean) for mean in next(iter([row.numbers(4) for row in moments["inside"].items(4)]))]
    outside = [arb(mean) for mean in moments["outside"].numbers(2, 0)]
    shares = [arb(count) / n for count in sums["bins"].numbers((window + 1) // 2, 0)]
    power = total(share * q * q for share, q in zip(shares, stated.centres(window), strict=False))
    equal = [(inside[0] + outside[0], arb(1)), (inside[1] + outside[1], sent), (total(shares), 2 * inside[0])]
    for left, right in [*equal, (power, inside[2])]:
        require(abs(left - right) <= 1e-9 * (1 + abs(right)), "the sums over the run contradict each other")

    s, a = arb(calibration.shot_noise), arb(calibration.alpha)
    terms = [inside[0], inside[1] * a * a, inside[2] / s, inside[3] * a / s.sqrt()]
    return (
        total(share * surprisal for share, surprisal in zip(shares, score.surprisals, strict=False))
        + total(term * multiple for term, multiple in zip(terms, score.of_terms(), strict=True))
        + outside[0] * (score.of_outside(price) - score.symbol_cost[0])
        - outside[1] * a * a * score.symbol_cost[1]
        - sums["shortfall"].number(0)
    )


def _from_list(plan: Plan, link: Link, n: float) -> Plan:
    """The listed plan that a stored one stands for."""
    etas = (arb(10) ** (arb(-i) / 100) for i in range(1024))
    noises = (arb("1e-7") * arb(2) ** (j / 2) for j in range(64))
    thetas = (arb(2) ** (2 - j / 2) / arb(n).sqrt() for j in range(16))
    found = [
        listed
        for stored, values in ((plan.transmittance, etas), (plan.noise, noises), (plan.theta, thetas))
        for listed in values
        if _agree(stored, listed, 1e-12)
    ]
    require(len(found) == 3, "the plan is not on the list")
    eta, u, theta = found
    deviation = (1 + link.t * (eta * link.source.mean_photons + u)).sqrt()
    needed = [math.ceil(float(halves * deviation / link.width)) for halves in range(7, 15)]
    windows = [min(bins + (link.bins - bins) % 2, link.bins) for bins in needed]
    require(plan.window in windows, "the plan's window is not on the list")
    return Plan(eta, u, theta, plan.window, plan.price)


def _rate(link: Link, n: float, earnings: arb, leak: arb, theta: arb, choice_bits: int) -> arb:
    """Takes error correction and hashing from the mean `earnings`."""
    rate = earnings / arb.const_log2() - leak
    if n == math.inf:
        return rate
    require(theta > 0, "a finite block needs a renyi above 0")
    hashing = (choice_bits - log2(arb(link.query.epsilon("eps_h")))) / theta
    return rate - (hashing + link.query.verification_bits + ANNOUNCED_BITS) / n


def _require_typed_renyi(link: Link, plan: Plan) -> None:
    if "renyi" in link.query:
        renyi = arb(link.query["renyi"])
        require(plan.theta.overlaps(renyi / (1 + renyi)), "the plan is for another renyi")


def _agree(stored: arb, own: arb, tolerance: float) -> bool:
    return abs(stored - own) <= tolerance * own


def _not_above(theta: arb, most: arb) -> arb:
    return most if most < theta else theta
