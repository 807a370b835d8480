"""What custody's pages and routes read."""
