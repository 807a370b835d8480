"""What the API's routes are built from: tokens, fields, paging, errors and the schema."""
