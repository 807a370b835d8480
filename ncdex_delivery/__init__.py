"""Quality and delivery for Indian commodity-exchange warehouses."""

from ncdex_delivery import moved

moved.install()
