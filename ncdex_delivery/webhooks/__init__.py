"""Webhooks: the event feed, sent to the addresses that an officer has approved."""
