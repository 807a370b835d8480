from django.contrib.admin.apps import AdminConfig


class OfficersAdminConfig(AdminConfig):
    default_site = "ncdex_delivery.web.admin_site.OfficersSite"
