"""What `verify` checks: a document's figures, and an installation's records."""
