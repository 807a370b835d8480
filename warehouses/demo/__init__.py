"""The demo's made-up organisations, prices and history, and its guided tour."""
