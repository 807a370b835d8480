"""Quality: coded samples, certificates and grading. It never knows whose lot a sample is."""
