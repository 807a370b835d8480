"""Files of deposits, opening stock, clients and stock counts."""
