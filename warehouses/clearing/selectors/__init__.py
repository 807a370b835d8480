"""What clearing's pages and routes read, and previews of its acts."""
