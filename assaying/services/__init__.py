"""Every write to samples, dispatch notes, certificates and gradings."""
