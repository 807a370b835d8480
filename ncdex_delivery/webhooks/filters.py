import django_filters

from ncdex_delivery.web.filtering import IdFilter, choice
from ncdex_delivery.webhooks.models import Message, Webhook


class WebhookFilter(django_filters.FilterSet):
    status = choice("Status", Webhook.Status.choices)


class MessageFilter(django_filters.FilterSet):
    status = choice("Status", Message.Status.choices)
    webhook = IdFilter()
