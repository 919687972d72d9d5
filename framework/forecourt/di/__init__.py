"""The object manager: plans each area's graph at start-up, and builds from that plan."""
