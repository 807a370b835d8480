"""What pages are built from: lists, actions, batches, forms, menus and the admin site."""
