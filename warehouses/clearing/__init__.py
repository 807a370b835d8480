"""Above custody: tenders, positions, allocation, settlement, defaults and statements."""
