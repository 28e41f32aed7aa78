"""The clustering methods; ``table`` names them all."""
