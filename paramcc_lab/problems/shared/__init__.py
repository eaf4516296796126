"""What all the problems share: their base classes, labels, units and constraints."""
