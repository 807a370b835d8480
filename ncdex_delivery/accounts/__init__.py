"""Who takes part, how they sign in, the audit trail and the event feed."""
