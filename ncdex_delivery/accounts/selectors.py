from ncdex_delivery.accounts.models import FailedJob, User


def failed_job_count(user: User) -> int:
    """How many the page `failed-jobs` lists. Only officers see any."""
    count: int = FailedJob.objects.visible_to(user).count()
    return count
