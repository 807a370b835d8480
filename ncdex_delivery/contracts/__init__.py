"""The rulebook: specification versions, contracts, holidays and prices."""
