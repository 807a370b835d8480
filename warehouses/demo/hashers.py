from django.contrib.auth.hashers import PBKDF2PasswordHasher


class QuickHasher(PBKDF2PasswordHasher):
    """The demo's passwords lie in clear in its logins file, so slow hashing would only delay it."""

    iterations = 10_000
