"""Every write to tenders, draws, money, settlements and closings."""
