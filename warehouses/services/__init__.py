"""Every write to custody. Each checks the role, locks, writes and audits."""
