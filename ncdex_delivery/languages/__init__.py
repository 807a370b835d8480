"""Gujarati, Hindi and Bengali for the warehouse's and the lab's pages.

Text is made in English and translated only as a page shows it. So nothing that is stored, signed,
exported or sent by the API can depend on a user's language, and what was stored is translated too.
"""
