"""The random draw of buyers. It rests on SHA-256 alone, so anyone can replay it."""

import hashlib
from collections.abc import Sequence


def draw_buyers(seed: str, longs: Sequence[Sequence[int]], lots: int) -> list[int]:
    """A buyer for each lot in turn, until lots or tickets run out.

    `longs` holds (buyer, delivery units open), and each unit is one ticket, in that order. Lot n,
    from 0, takes the ticket at SHA-256("seed:n") modulo the tickets left.
    """
    tickets = [buyer for buyer, units in longs for _ in range(units)]
    buyers = []
    for n in range(min(lots, len(tickets))):
        number = int(hashlib.sha256(f"{seed}:{n}".encode()).hexdigest(), 16)
        buyers.append(tickets.pop(number % len(tickets)))
    return buyers
