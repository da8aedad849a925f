"""The parts that a plant may have, and the components that each adds to its network."""
