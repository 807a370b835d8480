"""Quality and delivery for Indian commodity-exchange warehouses."""
