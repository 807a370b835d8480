"""The random draw of buyers. It rests on SHA-256 alone, so anyone can replay it."""

import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

PREFERRED_CENTRE = "Preferred centre"
ANY_CENTRE = "Intention, any centre"
ANOTHER_CENTRE = "Intention, another centre"
OPEN_LONGS = "Open longs"
ROUNDS = (PREFERRED_CENTRE, ANY_CENTRE, ANOTHER_CENTRE, OPEN_LONGS)


class Long(NamedTuple):
    buyer: int
    units: int  # delivery units open; each is one ticket
    intended: int = 0  # how many of them it has asked for
    centre: str = ""


class Pick(NamedTuple):
    round: str
    pool: list[tuple[int, int]]  # each buyer and its tickets, in order
    ticket: int  # from 0
    buyer: int


def _tickets(long: Long, round_: str, centre: str) -> int:
    if round_ == OPEN_LONGS:
        return long.units
    if round_ == PREFERRED_CENTRE and not (long.centre and long.centre == centre):
        return 0
    if round_ == ANY_CENTRE and long.centre:
        return 0
    return min(long.units, long.intended)


def draw(seed: str, longs: Sequence[Sequence[Any]], centres: Sequence[str]) -> list[Pick | None]:
    """A pick for each lot, given by its centre, or none once the tickets run out.

    In each round, each lot that has no buyer yet takes a ticket of that round, if one is left.
    Lot n, from 0, takes the one at SHA-256("seed:n") modulo their number.
    """
    left = {long[0]: Long(*long) for long in longs}
    picks: list[Pick | None] = [None] * len(centres)
    rounds = ROUNDS if any(long.intended for long in left.values()) else (OPEN_LONGS,)
    for round_ in rounds:
        for n, centre in enumerate(centres):
            if picks[n]:
                continue
            pool = [
                (b, count) for b, long in left.items() if (count := _tickets(long, round_, centre))
            ]
            if pool:
                number = int(hashlib.sha256(f"{seed}:{n}".encode()).hexdigest(), 16)
                ticket = number % sum(count for _, count in pool)
                buyer = _holder_of(ticket, pool)
                picks[n] = Pick(round_, pool, ticket, buyer)
                won = left[buyer]
                left[buyer] = won._replace(units=won.units - 1, intended=max(0, won.intended - 1))
    return picks


def _holder_of(ticket: int, pool: Sequence[tuple[int, int]]) -> int:
    for buyer, count in pool:
        ticket -= count
        if ticket < 0:
            return buyer
    raise IndexError(ticket)


def draw_buyers(seed: str, longs: Sequence[Sequence[int]], lots: int) -> list[int]:
    """A buyer for each lot in turn, until lots or tickets run out, where centres play no part."""
    return [pick.buyer for pick in draw(seed, longs, [""] * lots) if pick]
